import { decodeAudio, encodeAudio } from 'timbrel';
import { AacEncoder } from 'timbrel/aac';
import { describe, expect, test } from 'vitest';
import { decodePackets } from '../../support/aac.js';
import {
  bitrateSwing,
  EXTREME_SIGNALS,
  encodePlanes,
  extremePlanes,
  reservoirBits,
} from '../../support/aac-encoding.js';
import { RATES } from '../../support/aac-writer.js';
import { music } from '../../support/audio.js';
import {
  errorDb,
  expectError,
  expectRejection,
  interleave,
  join,
  peakError,
  peakOf,
  range,
  rmsDb,
  seeded,
  sine,
  snrDb,
  toInt16,
} from '../../support/signals.js';

function roundTrip(planes, options) {
  const { description, delay, packets } = encodePlanes(planes, options);
  const decoded = decodePackets({ description }, packets);
  return { packets, planes: decoded.map((plane) => plane.subarray(delay, delay + planes[0].length)) };
}
const bytesOf = (planes, options) => join(encodePlanes(planes, options).packets).length;
const stereo = music(44100, 2, 1).channelData;

test.each(RATES)('audio at %i Hz comes back in its place', (sampleRate) => {
  const { channelData } = music(sampleRate, 2, 9000 / sampleRate);
  const { planes, packets } = roundTrip(channelData, { sampleRate, bitrate: 5 * sampleRate });
  expect(packets.length).toBe(Math.ceil((9000 + 2112) / 1024));
  for (const [i, plane] of planes.entries()) expect(snrDb(plane, channelData[i])).toBeGreaterThan(20);
});

test('the packets depend neither on the form and the pieces of the PCM nor on an earlier stream', () => {
  const shorts = toInt16(interleave(stereo));
  const encoder = new AacEncoder({ sampleRate: 44100, channels: 2 });
  const whole = [...encoder.push(shorts), ...encoder.flush()];
  const floats = Float32Array.from(shorts, (x) => x / 32768);
  const pieces = seeded(1)
    .cut(floats, 5000)
    .flatMap((piece) => encoder.push(piece));
  expect(join([...pieces, ...encoder.flush()])).toEqual(join(whole));
  const target = new Uint8Array(encoder.maxPacketBytes);
  expect(target.subarray(0, encoder.encodeInto(shorts.subarray(0, 2048), target))).toEqual(whole[0]);
});

describe('a bitrate', () => {
  test.each([12_000, 64_000, 128_000, 320_000, 529_200])(
    'of %i is held through sound and silence',
    (bitrate) => {
      const options = { sampleRate: 44100, channels: 2, bitrate };
      const planes = stereo.map((plane) => join([plane, new Float32Array(20_000), plane]));
      expect(bitrateSwing(roundTrip(planes, options).packets, options)).toBeLessThanOrEqual(
        reservoirBits(options) + 8,
      );
    },
  );

  test('is 64000 for each channel but the LFE by default, and less at low rates', () => {
    const formats = [
      [44100, 1],
      [48000, 2],
      [48000, 6],
      [16000, 1],
    ];
    const bitrates = formats.map(
      ([sampleRate, channels]) => new AacEncoder({ sampleRate, channels }).bitrate,
    );
    expect(bitrates).toEqual([64_000, 128_000, 320_000, 32_000]);
  });

  test('may change within a stream, also in the place of a quality', () => {
    const encoder = new AacEncoder({ sampleRate: 44100, channels: 2, quality: 5 });
    const packets = encoder.push(stereo);
    expect(encoder.bitrate).toBe(0);
    for (const bitrate of [300_000, 32_000]) {
      encoder.bitrate = bitrate;
      const part = encoder.push(stereo);
      expect(bitrateSwing(part, encoder)).toBeLessThanOrEqual(2 * 6144);
      packets.push(...part);
    }
    expect(rmsDb(decodePackets({ description: encoder.description }, packets)[0])).toBeCloseTo(
      rmsDb(stereo[0]),
      0,
    );
  });
});

test('a higher quality takes more bytes and leaves less noise, and silence takes next to none', () => {
  const results = [0, 2.5, 5, 7.5, 10].map((quality) => roundTrip(stereo, { sampleRate: 44100, quality }));
  for (let i = 1; i < results.length; i++) {
    const [worse, better] = results.slice(i - 1);
    expect(join(better.packets).length).toBeGreaterThan(join(worse.packets).length);
    expect(errorDb(better.planes[0], stereo[0])).toBeLessThan(errorDb(worse.planes[0], stereo[0]));
  }
  expect(bytesOf([new Float32Array(8 * 1024)], { sampleRate: 44100, quality: 10 })).toBe(11 * 4);
});

test('mid/side makes two equal channels cost about as much as one', () => {
  const options = { sampleRate: 44100, quality: 6 };
  expect(bytesOf([stereo[0], stereo[0]], options)).toBeLessThan(1.3 * bytesOf([stereo[0]], options));
});

test('a silent channel stays silent beside a loud one', () => {
  const { planes } = roundTrip([stereo[0], new Float32Array(44100)], { sampleRate: 44100, bitrate: 48_000 });
  expect(peakOf(planes[1])).toBeLessThan(1e-9);
});

test.each(range(8, (i) => 6000 + 131 * i))('an attack at sample %i has no pre-echo', (start) => {
  const random = seeded(start);
  const plane = new Float32Array(12_000).map((_, i) =>
    i < start ? 0 : (random() - 0.5) * 0.998 ** (i - start),
  );
  const [decoded] = roundTrip([plane], { sampleRate: 48000, bitrate: 48_000 }).planes;
  // A short window lasts 256 samples.
  expect(peakOf(decoded.subarray(0, start - 256))).toBeLessThan(1e-4);
  expect(rmsDb(decoded.subarray(start, start + 256))).toBeGreaterThan(
    rmsDb(plane.subarray(start, start + 256)) - 3,
  );
});

test('lowpassHz leaves out what lies above it', () => {
  const levelOf = (hz) => {
    const [decoded] = roundTrip([sine(48000, hz, 12_000)], { sampleRate: 48000, lowpassHz: 5000 }).planes;
    return rmsDb(decoded.subarray(3000, 9000));
  };
  expect(levelOf(4800)).toBeCloseTo(-9, 0);
  expect(levelOf(5400)).toBeLessThan(-60);
});

test.each(Object.keys(EXTREME_SIGNALS))('%s gives sound frames within their limits', (name) => {
  for (const options of [
    { sampleRate: 48000, channels: 1, bitrate: 6000 },
    { sampleRate: 8000, channels: 2, bitrate: 96_000 },
    { sampleRate: 96000, channels: 6, quality: 10, lowpassHz: 48_000 },
  ]) {
    const input = extremePlanes(seeded(1), EXTREME_SIGNALS[name], options.channels, 6000);
    const { packets } = roundTrip(input, options);
    for (const { length } of packets) expect(length).toBeLessThanOrEqual(768 * Math.min(options.channels, 5));
  }
});

test('the sound after NaN and huge values is coded as well as ever', () => {
  const [clean] = stereo;
  const damaged = clean.slice().fill(NaN, 1000, 2000).fill(1e30, 2000, 3000);
  const [before, after] = [clean, damaged].map((plane) =>
    snrDb(
      roundTrip([plane], { sampleRate: 44100, quality: 5 }).planes[0].subarray(9000),
      clean.subarray(9000),
    ),
  );
  expect(after).toBeCloseTo(before, 0);
});

test.each([
  [{ sampleRate: 44000 }, /96000, 88200, .* or 7350 for AAC/],
  [{ channels: 7 }, /from 1 to 6/],
  [{ bitrate: 128 }, /from 6000 to 288000 for 1 channel of AAC at 48000 Hz/],
  [{ channels: 6, bitrate: 2_000_000 }, /from 30000 to 1440000 for 6 channels/],
  [{ quality: 11 }, /from 0 to 10/],
  [{ quality: 5, bitrate: 64_000 }, /Give one of them/],
  [{ lowpassHz: 16 }, /lowpassHz/],
])('%j is refused with what would work', (options, message) => {
  expectError(() => new AacEncoder({ sampleRate: 48000, ...options }), 'invalid-argument', message);
});

describe('in files', () => {
  const throughFile = async (audio, options) =>
    decodeAudio(await encodeAudio(audio, { format: 'm4a', ...options }));

  test.each([1, 959, 960, 961, 5000])('%i samples keep their length', async (length) => {
    const { channelData } = await throughFile({ sampleRate: 48000, channelData: [sine(48000, 440, length)] });
    expect(channelData[0].length).toBe(length);
  });

  test.each([
    [37_800, 44100],
    [192_000, 96000],
    [7350, 8000],
  ])('%i Hz is resampled to %i', async (from, to) => {
    expect((await throughFile(music(from, 1, 0.1))).sampleRate).toBe(to);
  });

  test.each([
    [0x33, 0x37],
    [0x107, 0x107],
  ])('four speakers of mask %i keep their places', async (channelMask, written) => {
    expect((await throughFile({ ...music(48000, 4, 0.1), channelMask })).channelMask).toBe(written);
  });

  test('two tracks of one recording join without a click', async () => {
    const whole = sine(44100, 330, 40_000);
    const tracks = [whole.subarray(0, 20_017), whole.subarray(20_017)].map((plane) =>
      throughFile({ sampleRate: 44100, channelData: [plane] }),
    );
    const joined = join((await Promise.all(tracks)).map(({ channelData }) => channelData[0]));
    // The sine's own largest step from sample to sample is 0.024.
    expect(peakError(joined.subarray(19_000, 21_000), whole.subarray(19_000, 21_000))).toBeLessThan(0.024);
  });

  test('7.1 is mixed down only when that is asked for', async () => {
    await expectRejection(throughFile(music(48000, 8, 0.1)), 'invalid-argument', /6 channels or fewer/);
    expect((await throughFile(music(48000, 8, 0.1), { channels: 6 })).channelData.length).toBe(6);
  });
});
