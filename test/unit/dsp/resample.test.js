// timbrel/resample

import { downmix, Quantizer, Resampler, resample } from 'timbrel/resample';
import { expect, test } from 'vitest';
import {
  errorDb,
  expectError,
  expectSame,
  interleave,
  join,
  peakOf,
  range,
  rmsDb,
  seeded,
  sine,
  sum,
} from '../../support/signals.js';

const random = seeded(34);
const PAIRS = [
  [44100, 48000],
  [48000, 44100],
  [48000, 16000],
  [8000, 48000],
  [96000, 44100],
  [192_000, 8000],
  [44100, 47_999],
  [48_001, 11_025],
];
const inner = (samples) => samples.subarray(400 + samples.length / 8, -400 - samples.length / 8);
const FULL_SCALE_DB = 10 * Math.log10(0.5);

test.each(PAIRS)(
  '%i to %i Hz is flat and in step up to 90 %% of Nyquist, with all else below -100 dB',
  (from, to) => {
    for (const share of [0.001, 0.1, 0.37, 0.62, 0.8, 0.87, 0.9]) {
      const hz = (share * Math.min(from, to)) / 2;
      const [output] = resample([sine(from, hz, from, 1)], from, to);
      // An error this small holds the gain within 0.0001 dB too.
      expect(errorDb(inner(output), inner(sine(to, hz, to, 1))) - FULL_SCALE_DB).toBeLessThan(-100);
    }
  },
);

test.each(PAIRS.filter(([from, to]) => from > to))(
  '%i to %i Hz lets nothing above Nyquist through',
  (from, to) => {
    for (const share of [0.0001, 0.002, 0.01, 0.05, 0.3, 0.99]) {
      const [output] = resample([sine(from, (to + share * (from - to)) / 2, from, 1)], from, to);
      expect(rmsDb(inner(output)) - FULL_SCALE_DB).toBeLessThan(-100);
    }
  },
);

test.each([...PAIRS, [8000, 8000]])(
  '%i to %i Hz has the exact length, however the input is cut',
  (fromRate, toRate) => {
    const resampler = new Resampler({ fromRate, toRate, channels: 2 });
    for (const length of [0, 1, 77, 50_001]) {
      const planes = range(2, () => Float32Array.from(random.noise(length)));
      const whole = resample(planes, fromRate, toRate);
      expect(whole[0].length).toBe(Math.round((length * toRate) / fromRate));
      const parts = [
        ...random.cut(interleave(planes), 3000).map((piece) => resampler.push(piece)),
        resampler.flush(),
      ];
      expectSame(join(parts.map((part) => part[1])), whole[1]);
    }
  },
);

test('a downmix cannot clip, and keeps the sides apart', () => {
  const only = (channel) => range(6, (i) => Float32Array.of(Number(i === channel)));
  const gains = range(6, (channel) => downmix(only(channel), 2).map(([x]) => x));
  const [full, lower] = [1, Math.SQRT1_2].map((gain) => Math.fround(gain / (1 + Math.SQRT2)));
  expect(gains).toEqual([
    [full, 0],
    [0, full],
    [lower, lower],
    [0, 0],
    [lower, 0],
    [0, lower],
  ]);
  expect(downmix([Float32Array.of(1), Float32Array.of(0)], 1)).toEqual([Float32Array.of(0.5)]);
  expect(downmix([Float32Array.of(1)], 2)).toEqual([Float32Array.of(1), Float32Array.of(1)]);
});

test.each([16, 24])('dither carries a level below one step of %i bits, and leaves silence alone', (bits) => {
  const level = new Float32Array(200_000).fill(0.3 / 2 ** (bits - 1));
  const samples = new Quantizer({ bits }).quantize([level]);
  expect([samples.BYTES_PER_ELEMENT, samples.length]).toEqual([bits === 16 ? 2 : 4, level.length]);
  expect(sum(samples.length, (i) => samples[i]) / samples.length).toBeCloseTo(0.3, 2);
  expect(sum(samples.length, (i) => (samples[i] - 0.3) ** 2) / samples.length).toBeCloseTo(0.25, 2);
  expect(peakOf(new Quantizer({ bits, dither: false }).quantize([level]))).toBe(0);
  expect(peakOf(new Quantizer({ bits }).quantize([new Float32Array(999)]))).toBe(0);
});

test('wrong use gets a clear error', () => {
  expectError(() => new Resampler({ fromRate: 44100 }), 'invalid-argument', /toRate/);
  expectError(() => new Resampler({ fromRate: 1, toRate: 48000 }), 'limit', /too far apart/);
  expectError(() => resample(new Float32Array(4), 1, 2), 'invalid-argument', /channelData/);
  expectError(() => downmix([new Float32Array(4), new Float32Array(3)], 1), 'invalid-argument', /length 4/);
  const resampler = new Resampler({ fromRate: 1, toRate: 2 });
  expectError(
    () => resampler.pushInto(new Float32Array(999), [new Float32Array(9)]),
    'invalid-argument',
    /at least \d+/,
  );
  resampler.dispose();
  expectError(() => resampler.push(new Float32Array(1)), 'disposed');
});
