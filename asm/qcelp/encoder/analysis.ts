// The predictor of 20 ms of input, and its line spectral frequencies.

import { correlate } from '../../dsp/correlation';
import { levinson } from '../../dsp/lpc';
import { cosTurns, cosTurnsLanes, LOG2_10, log2 } from '../../dsp/math';
import { add, choose, mul, mulAdd, splat, sub, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { LSP_FLOATS } from '../envelope';
import { FRAME_SIZE, ORDER } from '../frame';

/** The roots of one polynomial are looked for in so many intervals. Those of the other lie between them. */
const INTERVALS = 200;

const window = changetype<Floats>(memory.data(4 * FRAME_SIZE, 16));
const windowed = changetype<Floats>(memory.data(4 * (FRAME_SIZE + 32), 16));
const gridCosines = changetype<Floats>(memory.data(4 * (INTERVALS + 4), 16));
const gridValues = changetype<Floats>(memory.data(4 * (INTERVALS + 4), 16));
const lows = changetype<Floats>(memory.data(4 * 12, 16));
const highs = changetype<Floats>(memory.data(4 * 12, 16));

/** For lags up to 23. */
export const autocorrelation = changetype<Floats>(memory.data(4 * 24, 16));
/** a[0] to a[10], and a zero. */
export const polynomial = changetype<Floats>(memory.data(4 * 12, 16));
const sums = changetype<Floats>(memory.data(4 * 6, 16));
const differences = changetype<Floats>(memory.data(4 * 6, 16));

export function prepareAnalysis(): void {
  for (let n = 0; n < FRAME_SIZE; n++) window[n] = f32(0.54 - 0.46 * cosTurns(f64(n) / (FRAME_SIZE - 1)));
  for (let i = 0; i <= INTERVALS; i++) gridCosines[i] = f32(cosTurns(f64(i) / (2 * INTERVALS)));
}

/** Of an energy. */
export function decibels(x: f32): f32 {
  return x > 1e-30 ? f32((10 / LOG2_10) * log2(x)) : -300;
}

/** Fills `autocorrelation` and `polynomial`. Returns the gain of the prediction, in decibels. */
export function fitPredictor(x: Floats): f32 {
  for (let n = 0; n < FRAME_SIZE; n += 4) windowed.setVec(n, mul(x.vec(n), window.vec(n)));
  correlate(windowed, windowed, FRAME_SIZE, autocorrelation, 24);
  if (autocorrelation[0] < 1e-4) {
    autocorrelation.clear(24);
    autocorrelation[0] = 10;
  }
  return max<f32>(decibels(autocorrelation[0] / levinson(autocorrelation, ORDER, polynomial)), 0);
}

/** A symmetric polynomial on the unit circle, by Clenshaw's recurrence. */
function valueAt(half: Floats, cosine: v128): v128 {
  const twice = add(cosine, cosine);
  let later = zeros();
  let now = splat(1);
  for (let k = 1; k < 5; k++) {
    const next = mulAdd(sub(half.splat(k), later), twice, now);
    later = now;
    now = next;
  }
  return mulAdd(sub(splat(0.5 * half[5]), later), cosine, now);
}

function valueAtFrequency(half: Floats, frequency: v128): v128 {
  return valueAt(half, cosTurnsLanes(mul(frequency, splat(0.5))));
}

/** Halves five intervals down to their roots, which go to `lows`. Returns false if one has none. */
function bisect(half: Floats, steps: i32): bool {
  let bracketed = 0;
  for (let i = 0; i < 8; i += 4) {
    let low = lows.vec(i);
    let high = highs.vec(i);
    const first = valueAtFrequency(half, low);
    bracketed |= i32x4.bitmask(v128.xor(first, valueAtFrequency(half, high))) << i;
    for (let step = 0; step < steps; step++) {
      const middle = mul(splat(0.5), add(low, high));
      const crossed = i32x4.shr_s(v128.xor(first, valueAtFrequency(half, middle)), 31);
      low = choose(crossed, low, middle);
      high = choose(crossed, middle, high);
    }
    lows.setVec(i, mul(splat(0.5), add(low, high)));
  }
  return (bracketed & 31) === 31;
}

const found = changetype<Floats>(memory.data(4 * LSP_FLOATS, 16));

/** Leaves `frequencies` as they are if `polynomial` is too near to being unstable. */
export function findFrequencies(frequencies: Floats): void {
  sums[0] = differences[0] = 1;
  for (let k = 1; k <= 5; k++) {
    sums[k] = polynomial[k] + polynomial[ORDER + 1 - k] - sums[k - 1];
    differences[k] = polynomial[k] - polynomial[ORDER + 1 - k] + differences[k - 1];
  }
  for (let i = 0; i <= INTERVALS; i += 4) gridValues.setVec(i, valueAt(sums, gridCosines.vec(i)));
  let count = 0;
  for (let i = 0; i < INTERVALS; i += 4) {
    let crossings = i32x4.bitmask(v128.xor(gridValues.vec(i), gridValues.vec(i + 1)));
    for (; crossings !== 0 && count < 5; crossings &= crossings - 1, count++) {
      lows[count] = f32(i + ctz(crossings)) / f32(INTERVALS);
      highs[count] = lows[count] + 1 / f32(INTERVALS);
    }
  }
  if (count < 5) return;
  bisect(sums, 8);
  for (let i = 0; i < 5; i++) {
    found[2 * i] = lows[i];
    highs[i] = i < 4 ? lows[i + 1] : 1;
  }
  if (!bisect(differences, 14)) return;
  for (let i = 0; i < 5; i++) found[2 * i + 1] = lows[i];
  frequencies.copy(found, LSP_FLOATS);
}
