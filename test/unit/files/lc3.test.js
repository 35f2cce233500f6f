import { decodeAudio, encodeAudio } from 'timbrel';
import { expect, test } from 'vitest';
import { joinLc3File, parseLc3File } from '../../support/lc3-file.js';
import { expectRejection, expectSame, peakOf, sine, snrDb, synthesize } from '../../support/signals.js';

const mono = (sampleRate, samples) => ({ sampleRate, channelData: [samples] });
const samples = synthesize(16000, 1);
const file = await encodeAudio(mono(16000, samples), { format: 'lc3' });
const { header, packets } = parseLc3File(file);
const [whole] = (await decodeAudio(file)).channelData;

test.each([2.5, 5, 7.5, 10])(
  'a round trip in frames of %f ms keeps any length, with no delay',
  async (frameDurationMs) => {
    for (const length of [0, 1, 119, 120, 360, 479, 480, 481, 40_001]) {
      const input = sine(48000, 440, length);
      const { channelData, warnings } = await decodeAudio(
        await encodeAudio(mono(48000, input), { format: 'lc3', frameDurationMs, bitrate: 256_000 }),
      );
      expect([channelData[0].length, warnings]).toEqual([length, []]);
      if (length > 100) expect(snrDb(channelData[0], input)).toBeGreaterThan(30);
    }
  },
);

test('the header is the short one, except in high resolution', async () => {
  expect(header.toString('hex')).toBe('1ccc1200a00040010100e8030000803e0000');
  const high = await encodeAudio(mono(96000, new Float32Array(70_000)), {
    format: 'lc3',
    frameDurationMs: 5,
  });
  expect(parseLc3File(high).header.toString('hex')).toBe('1ccc1400c003000a0100f4010000701101000100');
});

test.each([
  [11025, 16000],
  [22050, 24000],
  [44100, 44100],
  [88200, 48000],
  [96000, 96000],
])('audio at %i Hz is coded at %i Hz', async (rate, coded) => {
  const decoded = await decodeAudio(await encodeAudio(mono(rate, sine(rate, 1000, rate)), { format: 'lc3' }));
  expect(decoded.sampleRate).toBe(coded);
  expect(snrDb(decoded.channelData[0], sine(coded, 1000, coded))).toBeGreaterThan(12);
});

test('a cut-off file gives what is there, and a warning', async () => {
  const { channelData, warnings } = await decodeAudio(file.subarray(0, 18 + 42 * 50 + 7));
  expectSame(channelData[0], whole.subarray(0, 50 * 160 - 40));
  expect(warnings).toEqual(['The file is cut off: it holds 7960 of its 16000 samples.']);
});

test("a file whose delay was not flushed, as ETSI's encoder writes it, ends in silence", async () => {
  const { channelData, warnings } = await decodeAudio(joinLc3File(header, packets.slice(0, -1)));
  expectSame(channelData[0], whole.slice().fill(0, -40));
  expect(warnings).toEqual([]);
});

test('bad packets are concealed, and more packets than the header counts are reported', async () => {
  const damaged = await decodeAudio(
    joinLc3File(header, packets.with(10, new Uint8Array(3)).with(20, new Uint8Array(40).fill(255))),
  );
  expect(damaged.warnings).toEqual(['Damaged or lost frames were concealed, between 0 and 1 s.']);
  expect(peakOf(damaged.channelData[0].subarray(1600, 1700))).toBeGreaterThan(0.01);
  expect(snrDb(damaged.channelData[0].subarray(8000), whole.subarray(8000))).toBeGreaterThan(100);
  expect((await decodeAudio(joinLc3File(header, [...packets, ...packets]))).warnings[0]).toMatch(
    /goes on after/,
  );
});

test('a header is checked before its claims are believed', async () => {
  const changed = (at, ...bytes) => file.map((byte, i) => bytes[i - at] ?? byte);
  await expectRejection(decodeAudio(file.subarray(0, 10)), 'invalid-data', /ends inside/);
  await expectRejection(decodeAudio(changed(8, 0)), 'invalid-data', /channels/);
  await expectRejection(decodeAudio(changed(4, 1)), 'invalid-data', /sampleRate/);
  expect((await decodeAudio(changed(12, 1))).warnings[0]).toMatch(/concealed/);
  expect((await decodeAudio(changed(14, 255, 255, 255, 255))).channelData[0].length).toBe(101 * 160 - 40);
});

test('options that LC3 has no use for are refused', async () => {
  const audio = mono(16000, samples);
  await expectRejection(
    encodeAudio(audio, { format: 'lc3', tags: { TITLE: 'x' } }),
    'invalid-argument',
    /no tags/,
  );
  await expectRejection(
    encodeAudio(audio, { format: 'lc3', sampleRate: 22050 }),
    'invalid-argument',
    /24000/,
  );
  await expectRejection(encodeAudio(audio, { format: 'wma' }), 'invalid-argument', /'lc3'/);
  await expectRejection(encodeAudio(audio), 'invalid-argument', /format/);
});
