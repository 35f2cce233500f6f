// Finds the pitch lag: roughly at 6.4 kHz, then to a fraction of a sample at 12.8 kHz.

import { correlate, dot } from '../dsp/correlation';
import { add, evens, mul, mulAdd, odds, reversed, splat, sumLanes, zeros } from '../dsp/simd';
import { indexOfLargest } from '../dsp/vector';
import { Floats } from '../memory/views';
import { lagResolution, MAX_LAG, MIN_LAG } from './pitch-index';
import { CORRELATION_INTERPOLATOR, SIGNAL_INTERPOLATOR } from './tables/ltpf';

export const MIN_ROUGH_LAG = 17;
export const ROUGH_LAGS = 98;

const descending = changetype<Floats>(memory.data(112 * 4, 16));
export const correlations = changetype<Floats>(memory.data(112 * 4, 16));

/** correlations[k] = Σ x[i] x[i - firstLag - k]. Lags down to firstLag - 7 are read. */
export function correlateLags(x: Floats, length: i32, firstLag: i32, count: i32): void {
  correlate(x, x.from(1 - firstLag - count), length, descending.from(4), count);
  for (let k = 0; k < count; k += 4) correlations.setVec(k, reversed(descending.vec(count - k)));
}

function normalized(correlation: f32, energy: f32, otherEnergy: f32): f32 {
  const product = energy * otherEnergy;
  return correlation > 0 && product > 0 ? correlation / sqrt(product) : 0;
}

/** Low-passes and drops every other sample. Three samples before `x` are read as history. */
export function halveRate(x: Floats, output: Floats, count: i32): void {
  for (let n = 0; n < count; n += 4, x = x.from(8)) {
    const early = x.from(-3);
    const outer = add(evens(early.vec(0), early.vec(4)), evens(early.vec(4), early.vec(8)));
    const inner = add(odds(early.vec(0), early.vec(4)), odds(early.vec(2), early.vec(6)));
    const centre = mul(splat(0.28193829), evens(early.vec(2), early.vec(6)));
    output.setVec(n, mulAdd(mulAdd(centre, splat(0.23535121), inner), splat(0.12367964), outer));
  }
}

/** A lag at 6.4 kHz, and its normalised correlation. */
@unmanaged
export class RoughPitch {
  lag: i32;
  strength: f32;

  track(x: Floats, length: i32): void {
    correlateLags(x, length, MIN_ROUGH_LAG, ROUGH_LAGS);
    this.choose(x, length);
  }

  /** Picks from `correlations` the best lag overall, with short ones favoured, or the best one near the last. */
  choose(x: Floats, length: i32): void {
    const weighted = descending;
    let position = f32x4(0, 1, 2, 3);
    for (let k = 0; k < ROUGH_LAGS; k += 4, position = add(position, splat(4))) {
      weighted.setVec(
        k,
        mul(correlations.vec(k), mulAdd(splat(1), position, splat(-0.5 / f32(ROUGH_LAGS - 1)))),
      );
    }
    const best = indexOfLargest(weighted, ROUGH_LAGS);
    const last = max(this.lag - MIN_ROUGH_LAG, 0);
    const from = max(last - 4, 0);
    const near = from + indexOfLargest(correlations.from(from), min(last + 5, ROUGH_LAGS) - from);

    const energy = dot(x, x, length);
    const atBest = x.from(-MIN_ROUGH_LAG - best);
    const atNear = x.from(-MIN_ROUGH_LAG - near);
    const bestStrength = normalized(correlations[best], energy, dot(atBest, atBest, length));
    const nearStrength = normalized(correlations[near], energy, dot(atNear, atNear, length));
    const stays = nearStrength > bestStrength * 0.85;
    this.lag = MIN_ROUGH_LAG + select(near, best, stays);
    this.strength = stays ? nearStrength : bestStrength;
  }
}

/** Row d holds the nine taps, and three zeros, that give the correlation d - 3 quarters off a whole lag. */
const fractionTaps = changetype<Floats>(memory.data(7 * 12 * 4, 16));

export function preparePitchSearch(): void {
  for (let row = 0; row < 7; row++) {
    for (let tap = 0; tap < 9; tap++) {
      fractionTaps[12 * row + tap] = CORRELATION_INTERPOLATOR[abs(4 * (tap - 4) - (row - 3))];
    }
  }
}

/** The lag in quarter samples at 12.8 kHz. */
export function refineLag(x: Floats, length: i32, roughLag: i32): i32 {
  const first = max(2 * roughLag - 4, MIN_LAG);
  const count = min(2 * roughLag + 4, MAX_LAG) - first + 1;
  correlateLags(x, length, first - 4, count + 8);
  const peak = indexOfLargest(correlations.from(4), count);
  const whole = first + peak;

  const around = correlations.from(peak);
  const step = lagResolution(whole);
  let best = 0;
  let bestValue: f32 = -Infinity;
  for (let fraction = whole > MIN_LAG ? step - 4 : 0; fraction < 4; fraction += step) {
    const taps = fractionTaps.from(12 * (fraction + 3));
    const value =
      sumLanes(mulAdd(mul(around.vec(0), taps.vec(0)), around.vec(4), taps.vec(4))) + around[8] * taps[8];
    best = select(fraction, best, value > bestValue);
    bestValue = max(value, bestValue);
  }
  return 4 * whole + best;
}

/** The normalised correlation of the signal with itself `lag` quarter samples earlier. */
export function periodicity(x: Floats, length: i32, lag: i32): f32 {
  const past = x.from(-(lag >> 2) - 2);
  const fraction = lag & 3;
  const tap0 = SIGNAL_INTERPOLATOR.splat(8 - fraction);
  const tap1 = SIGNAL_INTERPOLATOR.splat(4 - fraction);
  const tap2 = SIGNAL_INTERPOLATOR.splat(fraction);
  const tap3 = SIGNAL_INTERPOLATOR.splat(4 + fraction);
  const centre = SIGNAL_INTERPOLATOR.splat(0);
  const side = SIGNAL_INTERPOLATOR.splat(4);
  let cross = zeros();
  let energy = zeros();
  let pastEnergy = zeros();
  for (let n = 0; n < length; n += 4) {
    const near = x.from(n - 1);
    const far = past.from(n);
    const u = mulAdd(mul(centre, near.vec(1)), side, add(near.vec(0), near.vec(2)));
    const v = add(
      mulAdd(mul(tap0, far.vec(0)), tap1, far.vec(1)),
      mulAdd(mul(tap2, far.vec(2)), tap3, far.vec(3)),
    );
    cross = mulAdd(cross, u, v);
    energy = mulAdd(energy, u, u);
    pastEnergy = mulAdd(pastEnergy, v, v);
  }
  return normalized(sumLanes(cross), sumLanes(energy), sumLanes(pastEnergy));
}
