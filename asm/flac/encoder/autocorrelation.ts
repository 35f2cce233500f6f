// The autocorrelation of samples under a window. It is summed in doubles, because the predictors of audio with little
// treble depend on digits that a float does not have.

import { add, larger, mul, mulSub, smaller, splat, sub, swapHalves, zeros } from '../../dsp/simd';
import { Ints, View } from '../../memory/views';
import { MAX_BLOCK } from './samples';

export type Doubles = View<f64>;

/** Lags are worked out five at a time, so an autocorrelation has room for this many. */
export const MAX_LAGS = 15;

const windowed = changetype<Doubles>(memory.data(8 * (MAX_BLOCK + 32), 16));

/** The window is flat between two ramps of `ramp` samples. These are cubic, and close to those of Tukey's window. */
function applyWindow(samples: Ints, size: i32, ramp: f32): void {
  const slope = splat(1 / ramp);
  const end = splat(f32(size));
  let position = f32x4(0.5, 1.5, 2.5, 3.5);
  for (let i = 0; i < size; i += 4, position = add(position, splat(4))) {
    const t = smaller(mul(slope, smaller(position, sub(end, position))), splat(1));
    const weight = mul(mul(t, larger(t, zeros())), mulSub(splat(3), splat(2), t));
    const x = mul(weight, f32x4.convert_i32x4_s(samples.vec(i)));
    windowed.setVec(i, f64x2.promote_low_f32x4(x));
    windowed.setVec(i + 2, f64x2.promote_low_f32x4(swapHalves(x)));
  }
  windowed.from(size).clear(MAX_LAGS + 1);
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function correlateFive(size: i32, firstLag: i32, result: Doubles): void {
  let a = zeros();
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  for (let i = 0; i < size; i += 2) {
    const x = windowed.vec(i);
    const later = windowed.from(i + firstLag);
    a = addProduct(a, x, later.vec(0));
    b = addProduct(b, x, later.vec(1));
    c = addProduct(c, x, later.vec(2));
    d = addProduct(d, x, later.vec(3));
    e = addProduct(e, x, later.vec(4));
  }
  result[0] = sumOf(a);
  result[1] = sumOf(b);
  result[2] = sumOf(c);
  result[3] = sumOf(d);
  result[4] = sumOf(e);
}

/** Fills in the lags from 0 to `order`. The window rises over `ramp` samples, and falls over as many. */
export function autocorrelate(samples: Ints, size: i32, ramp: f32, order: i32, result: Doubles): void {
  applyWindow(samples, size, ramp);
  for (let lag = 0; lag <= order; lag += 5) correlateFive(size, lag, result.from(lag));
}
