// Plain twins of LC3's time-domain kernels. They take a whole signal, before which lies silence.

import { range, sum } from '../support/signals.js';
import { indexOfLargest } from './dsp.js';

/** For each frame, whether it has an attack. */
export function detectAttacks({ rateHz, steps }, x) {
  const factor = rateHz / 16000;
  const low = range(x.length / factor, (n) => sum(factor, (i) => x[factor * n + i]));
  const high = low.map((value, n) => 0.375 * value - 0.5 * (low[n - 1] ?? 0) + 0.125 * (low[n - 2] ?? 0));
  const energies = range(high.length / 40, (block) => sum(40, (i) => high[40 * block + i] ** 2));
  let peak = 0;
  const rises = energies.map((energy, block) => {
    peak = Math.max(0.25 * peak, energies[block - 1] ?? 0);
    return energy > 8.5 * peak;
  });
  return range(rises.length / steps, (frame) =>
    rises.slice(Math.max(frame * steps - Math.ceil(steps / 2), 0), (frame + 1) * steps).includes(true),
  );
}

export function resampleForPitch({ rateHz }, x, lowPass) {
  const spacing = 192000 / rateHz;
  const taps = lowPass.map((tap) => Math.round(32768 * Math.min(spacing, 12) * tap) / 32768);
  const low = range((x.length * 12800) / rateHz, (n) =>
    sum(x.length, (i) => x[i] * (taps[Math.abs(15 * n - 120 - spacing * i)] ?? 0)),
  );
  const y = [];
  low.forEach((value, n) => {
    const forced = 0.9827947082978771 * (value - 2 * (low[n - 1] ?? 0) + (low[n - 2] ?? 0));
    y.push(forced + 1.9652933726226904 * (y[n - 1] ?? 0) - 0.9658854605688177 * (y[n - 2] ?? 0));
  });
  return y;
}

export function halveRate(x) {
  const taps = [
    0.1236796411180537, 0.2353512128364889, 0.2819382920909148, 0.2353512128364889, 0.1236796411180537,
  ];
  return range(x.length / 2, (n) => sum(5, (k) => taps[k] * (x[2 * n + k - 3] ?? 0)));
}

// The functions below look at the last `length` samples of `x`.

function correlation(x, length, lag, otherLag = 0) {
  const start = x.length - length;
  return sum(length, (n) => x[start + n - lag] * x[start + n - otherLag]);
}

export function trackPitch(x, length, lastLag) {
  const r = range(98, (k) => correlation(x, length, 17 + k));
  const best = 17 + indexOfLargest(r.map((value, k) => value * (1 - (0.5 * k) / 97)));
  const near = 17 + indexOfLargest(r.map((value, k) => (Math.abs(17 + k - lastLag) <= 4 ? value : -1e30)));
  const strength = (lag) =>
    Math.max(r[lag - 17] / Math.sqrt(correlation(x, length, 0) * correlation(x, length, lag, lag)), 0);
  return strength(near) <= 0.85 * strength(best) ? best : near;
}

export function refineLag(x, length, roughLag, interpolator) {
  const lags = range(9, (i) => 2 * roughLag - 4 + i).filter((lag) => lag >= 32 && lag <= 228);
  const whole = lags[indexOfLargest(lags.map((lag) => correlation(x, length, lag)))];
  const fractions =
    whole >= 157 ? [0] : whole >= 127 ? [-2, 0, 2] : whole > 32 ? [-3, -2, -1, 0, 1, 2, 3] : [0, 1, 2, 3];
  const at = (fraction) =>
    sum(9, (m) => correlation(x, length, whole + m - 4) * interpolator[Math.abs(4 * (m - 4) - fraction)]);
  return 4 * whole + fractions[indexOfLargest(fractions.map(at))];
}

export function periodicity(x, length, quarters, interpolator) {
  const at = (n, d) =>
    sum(5, (k) => (x[x.length - length + n + k - 2] ?? 0) * (interpolator[Math.abs(4 * (k - 2) + d)] ?? 0));
  const now = range(length, (n) => at(n, 0));
  const past = range(length, (n) => at(n - (quarters >> 2), quarters & 3));
  const product = (a, b) => sum(length, (n) => a[n] * b[n]);
  return Math.max(product(now, past) / Math.sqrt(product(now, now) * product(past, past)), 0);
}

/** Each frame's filter is undefined, or has a `strength` from 0 to 3 and a lag in `quarters`. */
export function postFilter({ size, rateHz }, x, filters, { numerators, denominators }) {
  const order = Math.max(rateHz / 4000, 4);
  const transition = rateHz / 400;
  const y = [...x];
  const run = ({ strength, quarters }, input, from, to, fade) => {
    const gain = 0.4 - 0.05 * strength;
    for (let n = from; n < to; n++) {
      const direct = sum(
        order - 1,
        (k) => 0.85 * numerators[strength * (order - 1) + k] * (input[n - k] ?? 0),
      );
      const echo = sum(
        order,
        (k) => denominators[(quarters & 3) * order + k] * (y[n - (quarters >> 2) + order / 2 - 1 - k] ?? 0),
      );
      y[n] = input[n] - fade(n - from) * gain * (direct - echo);
    }
  };
  filters.forEach((filter, frame) => {
    const start = frame * size;
    const old = filters[frame - 1];
    const steady = filter && old?.quarters === filter.quarters;
    if (old && !steady) run(old, x, start, start + transition, (n) => 1 - n / transition);
    if (filter && !steady) run(filter, old ? [...y] : x, start, start + transition, (n) => n / transition);
    if (filter) run(filter, x, start + (steady ? 0 : transition), start + size, () => 1);
  });
  return y;
}
