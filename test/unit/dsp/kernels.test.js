import { describe, expect, test } from 'vitest';
import * as plain from '../../plain/dsp.js';
import { expectClose, peakError, range, seeded, sum } from '../../support/signals.js';
import { blank, floats, getFloats, put, view, wasm } from '../../support/stages.js';

const random = seeded(1);

test.each([4, 8, 12, 20, 24, 40, 60, 100, 120, 180, 240, 256, 480, 1024])('FFT of size %i', (size) => {
  const [re, im] = [random.noise(size), random.noise(size)];
  const quads = getFloats(wasm.fft(size, floats(re), floats(im)), 2 * size);
  plain.fft(re, im).forEach((part, imaginary) => {
    expectClose(
      range(size, (k) => quads[8 * (k >> 2) + 4 * imaginary + (k & 3)]),
      part,
      1e-6,
    );
  });
});

test.each([8, 20, 40, 60, 80, 120, 180, 360, 480, 960])('DCT-IV of size %i', (size) => {
  const x = random.noise(size);
  const output = blank();
  wasm.dct4(size, floats(x), output, 1);
  expectClose(getFloats(output, size + 4), [...plain.dct4(x), 0, 0, 0, 0], 1e-6);
});

test('reductions ignore what lies past the end', () => {
  for (let length = 1; length < 140; length++) {
    const [x, y] = [random.noise(length), random.noise(length)];
    const [a, b] = [x, y].map((values) => floats([...values, 1e30, Number.NaN, 1e30]));
    expect(wasm.dot(a, b, length)).toBeCloseTo(plain.dot(x, y), 4);
    expect(wasm.sumOf(a, length)).toBeCloseTo(
      sum(length, (i) => x[i]),
      4,
    );
    expect(wasm.indexOfLargest(a, length)).toBe(plain.indexOfLargest(x));
  }
  expect(wasm.indexOfLargest(floats([1, 3, 2, 3, 3]), 5)).toBe(1);
});

test('correlation', () => {
  for (const [length, lags] of [
    [4, 8],
    [32, 17],
    [64, 98],
  ]) {
    const [x, y] = [random.noise(length), random.noise(length + lags + 8)];
    const output = blank();
    wasm.correlate(floats(x), floats(y), length, output, lags);
    expectClose(getFloats(output, lags), plain.correlate(x, y, lags));
  }
});

test('elementary functions', () => {
  for (const x of random.noise(200, 100)) {
    expect(wasm.sinTurns(x)).toBeCloseTo(Math.sin(2 * Math.PI * (x % 1)), 13);
    expect(wasm.cosTurns(x)).toBeCloseTo(Math.cos(2 * Math.PI * (x % 1)), 13);
    expect(wasm.exp2(x) / 2 ** x).toBeCloseTo(1, 13);
    expect(wasm.log2(2 ** x)).toBeCloseTo(x, 12);
  }
  const x = random.noise(400, 30);
  const lanes = floats(x);
  wasm.exp2Each(lanes, x.length);
  const powers = getFloats(lanes, x.length);
  expect(
    peakError(
      powers.map((power, i) => power / 2 ** x[i]),
      x.map(() => 1),
    ),
  ).toBeLessThan(3e-7);
  wasm.log2Each(lanes, x.length);
  expectClose(getFloats(lanes, x.length), powers.map(Math.log2), 1e-7);
});

describe.each([
  ['16 bits', 0, 2, 2 ** 15],
  ['24 bits in 32', 1, 4, 2 ** 23],
  ['packed 24 bits', 2, 3, 2 ** 23],
  ['32 bits', 5, 4, 2 ** 31],
])('PCM of %s', (_, format, width, fullScale) => {
  const edges = [0.5, 1.5, 2.5, -0.5, -1.5].map((steps) => steps / fullScale);
  const x = [1, -1, 2, -2, Number.NaN, Infinity, -Infinity, ...edges, ...random.noise(30), Number.NaN];

  test.each([1, 3])('is rounded, clipped and read back with a stride of %i', (stride) => {
    const length = x.length * stride * width;
    const address = put(Uint8Array, new Uint8Array(length).fill(7));
    wasm.writePcm(format, floats(x), 1, x.length, address, stride);
    const expected = Buffer.alloc(length, 7);
    for (const [i, sample] of x.entries())
      expected.writeIntLE(plain.toInteger(sample, fullScale), i * stride * width, width);
    expect(Buffer.from(view(Uint8Array, address, length))).toEqual(expected);

    const output = blank();
    wasm.readPcm(format, address, stride, x.length, output, 1);
    expect(getFloats(output, x.length)).toEqual(
      x.map((sample) => Math.fround(plain.toInteger(sample, fullScale) / fullScale)),
    );
  });
});

test('clipping removes what would poison a filter', () => {
  const x = floats([0.4, -3, Infinity, Number.NaN, 1e-20, -1.5, 2.5, -40000]);
  const shorts = blank();
  wasm.clipPcm(x, 8, x, 32768);
  expect(getFloats(x, 8)).toEqual([Math.fround(0.4), -3, 32768, 0, 0, -1.5, 2.5, -32768]);
  wasm.roundToShorts(x, 8, shorts);
  expect([...view(Int16Array, shorts, 8)]).toEqual([0, -3, 32767, 0, 0, -2, 2, -32768]);
});

test('mixing and reversing', () => {
  for (let length = 1; length < 40; length++) {
    const [x, y, bytes] = [random.noise(length), random.noise(length), random.bytes(length)];
    const target = floats(x);
    wasm.mixInto(target, floats([...y, 1]), 0.25, length);
    expectClose(getFloats(target, length + 1), [...x.map((value, i) => value + 0.25 * y[i]), 0]);
    wasm.reverseBytes(put(Uint8Array, bytes), length, target);
    expect(view(Uint8Array, target, length)).toEqual(bytes.toReversed());
  }
});

test.each([
  [147, 160],
  [3, 1],
  [1, 6],
  [44101, 48000],
])('resampling by %i to %i', (step, phases) => {
  const x = random.noise(300);
  const output = blank();
  wasm.resample(step, phases, floats(x), output, 100);
  expectClose(getFloats(output, 100), plain.resample(x, step, phases, 100), 3e-6);
});

test('dither changes only samples that need rounding', () => {
  const seeds = [1, 22, 333, 4444];
  const x = random.noise(64, 0.001);
  const address = floats(x);
  wasm.dither(address, 64, 32768, put(Int32Array, seeds));
  expectClose(getFloats(address, 64), plain.dither(x, 32768, seeds));
  const whole = floats([0, 0.5, 3 / 32768, 0.1]);
  wasm.dither(whole, 3, 32768, put(Int32Array, seeds));
  expect(getFloats(whole, 3)).toEqual([0, 0.5, 3 / 32768]);
});
