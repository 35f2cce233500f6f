// Plain twins of the kernels of spectral band replication and parametric stereo: the formulas of ISO/IEC 14496-3, in
// double precision. A complex number is a pair, and a subband signal is an array of them.

import { range, sum } from '../support/signals.js';

export const plus = (...terms) => [0, 1].map((part) => sum(terms.length, (i) => terms[i][part]));
export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const scaled = ([re, im], factor) => [re * factor, im * factor];
export const conjugate = ([re, im]) => [re, -im];
const square = ([re, im]) => re * re + im * im;
const phasor = (radians) => [Math.cos(radians), Math.sin(radians)];
const total = (count, term) => plus(...range(count, term));
const ZERO = [0, 0];

/** Band `k` of the analysis bank. The sign of `window` turns every 128 taps, as in the standard's table. */
export function analyze(samples, window, k) {
  const term = (slot, n) =>
    scaled(
      phasor((Math.PI / 64) * (k + 0.5) * (2 * (n % 64) - 0.5)),
      2 * window[2 * n] * (samples[32 * slot + 31 - n] ?? 0),
    );
  return range(samples.length / 32, (slot) => total(320, (n) => term(slot, n)));
}

/** The synthesis bank of 64 `bands`, or the downsampled one of 32. */
export function synthesize(bands, window) {
  const size = bands.length;
  const angle = (k, n) => (Math.PI / (2 * size)) * (k + 0.5) * (2 * n - (size === 64 ? 255 : 127.5));
  const v = range(bands[0].length, (slot) =>
    range(2 * size, (n) => sum(size, (k) => times(bands[k][slot], phasor(angle(k, n)))[0]) / 64),
  );
  return v.flatMap((_, slot) =>
    range(size, (j) =>
      sum(10, (i) => (v[slot - i]?.[(i % 2) * size + j] ?? 0) * window[((size * i + j) * 64) / size]),
    ),
  );
}

/** The two coefficients of the filter that whitens `x`. */
export function predict(x) {
  const phi = (i, j) => total(x.length - 2, (n) => times(x[n + 2 - i], conjugate(x[n + 2 - j])));
  const energy = phi(1, 1)[0];
  const determinant = phi(2, 2)[0] * energy - square(phi(1, 2)) / 1.000001;
  const far =
    determinant === 0
      ? ZERO
      : scaled(plus(times(phi(0, 1), phi(1, 2)), scaled(phi(0, 2), -energy)), 1 / determinant);
  const near = energy === 0 ? ZERO : scaled(plus(phi(0, 1), times(far, conjugate(phi(1, 2)))), -1 / energy);
  return square(near) >= 16 || square(far) >= 16 ? [ZERO, ZERO] : [near, far];
}

/** `x` from its third slot on, through the inverse filter. */
export const inverseFilter = (x, [near, far], chirp) =>
  x
    .slice(2)
    .map((value, n) =>
      plus(value, scaled(times(near, x[n + 1]), chirp), scaled(times(far, x[n]), chirp ** 2)),
    );

/** Subband `q` of `count` of a QMF band, without the filter's delay. `prototype` goes up to the middle tap. */
export function hybridSubband(x, prototype, q, count) {
  const tap = (lag) =>
    count === 2 ? [Math.cos(Math.PI * q * lag), 0] : phasor(((2 * Math.PI) / count) * (q + 0.5) * lag);
  return x.map((_, n) =>
    total(13, (i) => scaled(times(tap(i - 6), x[n + 6 - i] ?? ZERO), prototype[Math.min(i, 12 - i)])),
  );
}

export const delayed = (x, slots) => x.map((_, n) => x[n - slots] ?? ZERO);

/** The decorrelator of a subband whose middle is at `frequency`, in QMF bands. */
export function allPass(x, frequency, decay) {
  const turn = (fraction) => phasor(-Math.PI * fraction * frequency);
  const links = [
    [3, 0.43, 0.65143905753106],
    [4, 0.75, 0.56471812200776],
    [5, 0.347, 0.48954165955695],
  ];
  const first = delayed(x, 2).map((value) => times(value, turn(0.39)));
  return links.reduce((input, [delay, fraction, feedback]) => {
    const output = [];
    for (const [n, value] of input.entries()) {
      const past = plus(input[n - delay] ?? ZERO, scaled(output[n - delay] ?? ZERO, feedback * decay));
      output.push(plus(times(past, turn(fraction)), scaled(value, -feedback * decay)));
    }
    return output;
  }, first);
}

/** The gain of each slot for a stereo band that is made of `subbands`. */
export function transientGains(subbands) {
  let [peak, mean, excess] = [0, 0, 0];
  return subbands[0].map((_, n) => {
    const energy = sum(subbands.length, (k) => square(subbands[k][n]));
    peak = Math.max(0.76592833836465 * peak, energy);
    mean += 0.25 * (energy - mean);
    excess += 0.25 * (peak - energy - excess);
    return 1.5 * excess > mean ? mean / (1.5 * excess) : 1;
  });
}

/** Left and right, by matrices that move from `from` to `to`. Each is h11, h12, h21 and h22. */
export function mix(mono, echo, from, to) {
  const h = (i, n) => plus(from[i], scaled(plus(to[i], scaled(from[i], -1)), (n + 1) / mono.length));
  return [0, 1].map((side) =>
    mono.map((value, n) => plus(times(h(side, n), value), times(h(side + 2, n), echo[n]))),
  );
}
