// The correlations of the pitch search, and the comb filter that uses its result.

import { correlate } from '../../dsp/correlation';
import { add, firstLanes, mul, mulAdd, splat, sumLanes } from '../../dsp/simd';
import { putFirst } from '../../dsp/vector';
import { Floats } from '../../memory/views';

const BATCH = 64;
const sums = changetype<Floats>(memory.data(4 * BATCH, 16));

/** output[k] = Σ x[i] y[i + k], for any length and number of lags. */
export function crossCorrelate(x: Floats, y: Floats, output: Floats, length: i32, lags: i32): void {
  const whole = length & ~3;
  for (let first = 0; first < lags; first += BATCH) {
    const count = min(lags - first, BATCH);
    correlate(x, y.from(first), whole, sums, count);
    for (let k = 0; k < count; k += 4) {
      let sum = sums.vec(k);
      for (let i = whole; i < length; i++) sum = mulAdd(sum, x.splat(i), y.vec(first + k + i));
      putFirst(output.from(first + k), sum, count - k);
    }
  }
}

/** The products of `x` with two vectors. */
export function twoDots(x: Floats, y: Floats, z: Floats, length: i32, withY: Floats, withZ: Floats): void {
  const last = (length - 1) & ~3;
  const inside = firstLanes(length - last);
  let sumY = v128.and(mul(x.vec(last), y.vec(last)), inside);
  let sumZ = v128.and(mul(x.vec(last), z.vec(last)), inside);
  for (let i = 0; i < last; i += 4) {
    sumY = mulAdd(sumY, x.vec(i), y.vec(i));
    sumZ = mulAdd(sumZ, x.vec(i), z.vec(i));
  }
  withY[0] = sumLanes(sumY);
  withZ[0] = sumLanes(sumZ);
}

/** Adds five taps around `period` samples earlier. That is at least 15, so `y` may be `x`. `count` is a multiple of 4. */
export function combFilter(
  y: Floats,
  x: Floats,
  period: i32,
  count: i32,
  centre: f32,
  near: f32,
  far: f32,
): void {
  for (let i = 0; i < count; i += 4) {
    const past = x.from(i - period - 2);
    const sum = mulAdd(
      mulAdd(x.vec(i), splat(centre), past.vec(2)),
      splat(near),
      add(past.vec(3), past.vec(1)),
    );
    y.setVec(i, mulAdd(sum, splat(far), add(past.vec(4), past.vec(0))));
  }
}
