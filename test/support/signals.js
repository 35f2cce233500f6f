import { expect } from 'vitest';

export { synthesize } from '../../examples/synthesize.mjs';

/** A seeded generator of numbers from 0 up to 1. */
export function seeded(seed) {
  let state = seed;
  const random = () => {
    state = (state + 0x6d2b79f5) | 0;
    let x = Math.imul(state ^ (state >>> 15), state | 1);
    x ^= x + Math.imul(x ^ (x >>> 7), x | 61);
    return ((x ^ (x >>> 14)) >>> 0) / 2 ** 32;
  };
  random.int = (min, max) => min + Math.floor(random() * (max - min + 1));
  random.pick = (values) => values[random.int(0, values.length - 1)];
  random.noise = (length, peak = 1) => Array.from({ length }, () => Math.fround(peak * (2 * random() - 1)));
  random.bytes = (length) => Uint8Array.from({ length }, () => random.int(0, 255));
  /** Cuts an array into pieces of random lengths, some of them empty. */
  random.cut = (array, longest) => {
    const pieces = [];
    for (let at = 0; at < array.length; at += pieces.at(-1).length)
      pieces.push(array.subarray(at, at + random.int(0, longest)));
    return pieces;
  };
  return random;
}

export const range = (length, at = (i) => i) => Array.from({ length }, (_, i) => at(i));

export function sum(length, term) {
  let total = 0;
  for (let i = 0; i < length; i++) total += term(i);
  return total;
}

export function sine(sampleRate, hz, length, peak = 0.5) {
  return Float32Array.from({ length }, (_, i) => peak * Math.sin((2 * Math.PI * hz * i) / sampleRate));
}

export function interleave(planes) {
  const count = planes.length;
  const samples = new Float32Array(count * planes[0].length);
  for (let i = 0; i < samples.length; i++) samples[i] = planes[i % count][Math.floor(i / count)];
  return samples;
}

export const toInt16 = (samples) => Int16Array.from(samples, (x) => Math.min(Math.round(x * 32768), 32767));

export function join(parts) {
  const whole = new parts[0].constructor(sum(parts.length, (i) => parts[i].length));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** NaN if a sample is. */
export function peakError(actual, expected) {
  expect(actual.length).toBe(expected.length);
  let peak = 0;
  for (let i = 0; i < actual.length; i++) peak = Math.max(peak, Math.abs(actual[i] - expected[i]));
  return peak;
}

export const peakOf = (samples) => samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);
export const rmsDb = (samples) =>
  10 * Math.log10(sum(samples.length, (i) => samples[i] ** 2) / samples.length);

export function errorDb(actual, expected) {
  expect(actual.length).toBe(expected.length);
  return 10 * Math.log10(sum(actual.length, (i) => (actual[i] - expected[i]) ** 2) / actual.length);
}

export const snrDb = (actual, expected) => rmsDb(expected) - errorDb(actual, expected);

/** Within `share` of the largest expected value. */
export function expectClose(actual, expected, share = 1e-5) {
  expect(peakError(actual, expected)).toBeLessThanOrEqual(share * peakOf(expected));
}

/** Faster than `toEqual` on long arrays, and with a short report. */
export function expectSame(actual, expected) {
  expect(peakError(actual, expected)).toBe(0);
}

export const fails = (code, pattern = /./) =>
  expect.objectContaining({ name: 'CodecError', code, message: expect.stringMatching(pattern) });

export const expectError = (action, code, pattern) => expect(action).toThrow(fails(code, pattern));

export const expectRejection = (promise, code, pattern) =>
  expect(promise).rejects.toEqual(fails(code, pattern));
