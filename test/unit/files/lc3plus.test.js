import { writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { expect, test } from 'vitest';
import { expectExactSeeks, music, trickle } from '../../support/audio.js';
import { scratchFolder } from '../../support/cli.js';
import { joinLc3File, parseLc3File } from '../../support/lc3-file.js';
import { expectRejection, peakError, seeded, snrDb } from '../../support/signals.js';

const path = scratchFolder();
const audio = music(48000, 2, 1.5);

test.each([
  { frameDurationMs: 1.25, bitrate: 640000 },
  { protectionMode: 4 },
  { highResolution: true, frameDurationMs: 7.5 },
])('a file with %j tells its codec, keeps its length, and seeks', async (options) => {
  const file = await encodeAudio(audio, { format: 'lc3plus', ...options });
  const { channelData, warnings } = await decodeAudio(trickle(file));
  expect(warnings).toEqual([]);
  expect(snrDb(channelData[1], audio.channelData[1])).toBeGreaterThan(12);
  const reader = await openAudio(file);
  expect(reader.info).toMatchObject({ format: 'lc3plus', codec: 'lc3plus', length: 72000 });
  await expectExactSeeks(reader, channelData, seeded(1), 1e-4);
});

test("a file that LC3 could play gets LC3plus's decoder by its name, or when asked", async () => {
  const { header, packets } = parseLc3File(await encodeAudio(audio, { format: 'lc3plus' }));
  const file = joinLc3File(header, packets.with(50, new Uint8Array(0)));
  writeFileSync(path('a.LC3plus'), file);
  const codecOf = async (...args) => (await openAudio(...args)).info.codec;
  expect(await codecOf(file)).toBe('lc3');
  expect(await codecOf(path('a.LC3plus'), { lc3plus: false })).toBe('lc3');
  for (const args of [[path('a.LC3plus')], [new File([file], 'a.lc3plus')], [file, { lc3plus: true }]])
    expect(await codecOf(...args)).toBe('lc3plus');
  expect((await decodeAudio(path('a.LC3plus'))).warnings).toEqual([expect.stringMatching(/concealed/)]);
});

test('8 kHz is raised to 16 for frames of 1.25 ms', async () => {
  const file = await encodeAudio(music(8000, 1, 0.1), { format: 'lc3plus', frameDurationMs: 1.25 });
  expect((await decodeAudio(file)).sampleRate).toBe(16000);
});

test('G.192 holds the same packets, and takes its format from options or from a .cfg file', async () => {
  const settings = { frameDurationMs: 5, protectionMode: 2 };
  const [plain, bits] = await Promise.all(
    ['lc3plus', 'g192'].map((format) => encodeAudio(audio, { format, ...settings })),
  );
  const expected = (await decodeAudio(plain)).channelData;
  const { header } = parseLc3File(plain);
  writeFileSync(path('a.bit'), bits);
  await expectRejection(decodeAudio(path('a.bit')), 'unsupported', /a\.bit\.cfg, or the g192 option/);
  writeFileSync(path('a.bit.cfg'), header);
  const format = { sampleRate: 48000, channels: 2, ...settings };
  for (const args of [
    [path('a.bit')],
    [bits, { g192: header }],
    [trickle(bits), { g192: { ...format, length: 72000 } }],
  ])
    expect(peakError((await decodeAudio(...args)).channelData[1], expected[1])).toBe(0);
  expect((await decodeAudio(bits, { g192: format })).channelData[0].length).toBe(301 * 240 - 120);
  await expectExactSeeks(await openAudio(path('a.bit')), expected, seeded(2), 1e-4);

  await expectRejection(decodeAudio(bits, { g192: bits }), 'invalid-data', /holds no LC3plus header/);
  await expectRejection(decodeAudio(bits, { g192: { sampleRate: 1 } }), 'invalid-argument', /sampleRate/);
  const broken = await decodeAudio(bits.with(100 * (4 + 16 * 120), 0), { g192: header });
  expect(broken.channelData[0].length).toBe(100 * 240 - 120);
  expect(broken.warnings).toEqual([expect.stringMatching(/holds 23880 of its 72000 samples/)]);
});

test('other formats refuse its options', async () => {
  await expectRejection(
    encodeAudio(audio, { format: 'lc3', protectionMode: 1 }),
    'invalid-argument',
    /no protectionMode/,
  );
});
