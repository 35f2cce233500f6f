// The autocorrelation of samples under a window. It is summed in doubles, because the predictors of audio with little
// treble depend on digits that a float does not have.

import { add, mul, mulAdd, smaller, splat, sub, swapHalves, zeros } from '../../dsp/simd';
import { Ints, View } from '../../memory/views';
import { MAX_BLOCK } from './samples';

export type Doubles = View<f64>;

/** Lags are worked out five at a time, so an autocorrelation has room for this many. */
export const MAX_LAGS = 15;

const windowed = changetype<Doubles>(memory.data(8 * (MAX_BLOCK + 32), 16));

function setWindowed(i: i32, x: v128): void {
  windowed.setVec(i, f64x2.promote_low_f32x4(x));
  windowed.setVec(i + 2, f64x2.promote_low_f32x4(swapHalves(x)));
}

/** Weights the samples from `start` to `end`. The window's height is a cubic of `t`, which changes by `slope` for each. */
function applyRamp(samples: Ints, start: i32, end: i32, first: f32, slope: f32): void {
  const step = splat(4 * slope);
  let position = mulAdd(splat(first), splat(slope), f32x4(0, 1, 2, 3));
  for (let i = start; i < end; i += 4, position = add(position, step)) {
    const t = smaller(position, splat(1));
    const weight = mul(mul(t, t), sub(splat(3), add(t, t)));
    setWindowed(i, mul(weight, f32x4.convert_i32x4_s(samples.vec(i))));
  }
}

/** The window is flat between two ramps of `ramp` samples, which are close to those of Tukey's window. */
function applyWindow(samples: Ints, size: i32, ramp: f32): void {
  const length = min(i32(ceil(ramp)), size);
  const fall = size - length;
  applyRamp(samples, 0, length, 0.5 / ramp, 1 / ramp);
  for (let i = length; i < fall; i += 4) setWindowed(i, f32x4.convert_i32x4_s(samples.vec(i)));
  applyRamp(samples, fall, size, (f32(length) - 0.5) / ramp, -1 / ramp);
  for (let i = 0; i < MAX_LAGS + 3; i += 2) windowed.setVec(size + i, zeros());
}

function addProducts(sum: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(sum, f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d)));
}

function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Works on two pairs of samples at a time, so that most of the later samples are loaded once for two lags. */
function correlateFive(size: i32, firstLag: i32, result: Doubles): void {
  let a = zeros();
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  for (let i = 0; i < size; i += 4) {
    const x = windowed.vec(i);
    const y = windowed.vec(i + 2);
    const later = windowed.from(i + firstLag);
    const second = later.vec(2);
    const third = later.vec(3);
    const fourth = later.vec(4);
    a = addProducts(a, x, later.vec(0), y, second);
    b = addProducts(b, x, later.vec(1), y, third);
    c = addProducts(c, x, second, y, fourth);
    d = addProducts(d, x, third, y, later.vec(5));
    e = addProducts(e, x, fourth, y, later.vec(6));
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
