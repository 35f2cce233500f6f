// Plain twins of the kernels in asm/dsp: their formulas, in double precision.

import { range, sum } from '../support/signals.js';

export function fft(re, im) {
  const size = re.length;
  const angle = (n, k) => (-2 * Math.PI * ((n * k) % size)) / size;
  return [
    range(size, (k) => sum(size, (n) => re[n] * Math.cos(angle(n, k)) - im[n] * Math.sin(angle(n, k)))),
    range(size, (k) => sum(size, (n) => re[n] * Math.sin(angle(n, k)) + im[n] * Math.cos(angle(n, k)))),
  ];
}

export function dct4(x) {
  const size = x.length;
  return range(size, (k) => sum(size, (n) => x[n] * Math.cos((Math.PI / size) * (n + 0.5) * (k + 0.5))));
}

export const dot = (x, y, length = x.length) => sum(length, (i) => x[i] * y[i]);
export const correlate = (x, y, lags) => range(lags, (k) => sum(x.length, (i) => x[i] * y[i + k]));
export const indexOfLargest = (x) => x.indexOf(Math.max(...x));

export function roundHalfEven(x) {
  const rounded = Math.round(x);
  return (Math.abs(x % 1) === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) + 0;
}

export function toInteger(x, fullScale) {
  return Number.isNaN(x) ? 0 : Math.min(Math.max(roundHalfEven(x * fullScale), -fullScale), fullScale - 1);
}

export function besselI0(x) {
  let term = 1;
  return 1 + sum(40, (k) => (term *= (x / (2 * k + 2)) ** 2));
}

/** Output n is the band-limited input at time n * step / phases. */
export function resample(x, step, phases, count) {
  const narrowing = Math.min(phases / step, 1);
  const [cutoff, reach] = [0.95 * narrowing, 72 / narrowing];
  const tap = (t) => {
    if (Math.abs(t) >= reach) return 0;
    const sinc = t === 0 ? cutoff : Math.sin(Math.PI * cutoff * t) / (Math.PI * t);
    return (sinc * besselI0(11.1 * Math.sqrt(1 - (t / reach) ** 2))) / besselI0(11.1);
  };
  return range(count, (n) => sum(x.length, (i) => x[i] * tap(i - (n * step) / phases)));
}

export function dither(x, fullScale, seeds) {
  const states = [...seeds];
  return x.map((sample, i) => {
    let state = states[i % 4];
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    states[i % 4] = state;
    return sample + ((state >> 16) + ((state << 16) >> 16)) / 65536 / fullScale;
  });
}
