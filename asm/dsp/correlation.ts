import { Floats } from '../memory/views';
import { add, firstLanes, mulAdd, sumEach, sumLanes, zeros } from './simd';

/** Σ x[i] y[i]. Up to three numbers past the ends are read, to no effect. */
export function dot(x: Floats, y: Floats, length: i32): f32 {
  let even = zeros();
  let odd = zeros();
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    even = mulAdd(even, x.vec(i), y.vec(i));
    odd = mulAdd(odd, x.vec(i + 4), y.vec(i + 4));
  }
  for (; i < length; i += 4) {
    const inside = firstLanes(length - i);
    even = mulAdd(even, v128.and(x.vec(i), inside), v128.and(y.vec(i), inside));
  }
  return sumLanes(add(even, odd));
}

/**
 * output[k] = Σ x[i] y[i + k], for `lags` rounded up to a multiple of 8. `length` is a multiple of 4.
 * Lags four apart need the same vectors of `y` one step apart, so each is loaded once for two sums.
 */
export function correlate(x: Floats, y: Floats, length: i32, output: Floats, lags: i32): void {
  const end = x.from(length).address;
  for (let k = 0; k < lags; k += 8) {
    let far = y.from(k);
    let sum0 = zeros();
    let sum1 = zeros();
    let sum2 = zeros();
    let sum3 = zeros();
    let sum4 = zeros();
    let sum5 = zeros();
    let sum6 = zeros();
    let sum7 = zeros();
    let before = zeros();
    for (let near = x; near.address < end; near = near.from(4), far = far.from(4)) {
      const now = near.vec(0);
      const y0 = far.vec(0);
      sum0 = mulAdd(sum0, now, y0);
      sum4 = mulAdd(sum4, before, y0);
      const y1 = far.vec(1);
      sum1 = mulAdd(sum1, now, y1);
      sum5 = mulAdd(sum5, before, y1);
      const y2 = far.vec(2);
      sum2 = mulAdd(sum2, now, y2);
      sum6 = mulAdd(sum6, before, y2);
      const y3 = far.vec(3);
      sum3 = mulAdd(sum3, now, y3);
      sum7 = mulAdd(sum7, before, y3);
      before = now;
    }
    sum4 = mulAdd(sum4, before, far.vec(0));
    sum5 = mulAdd(sum5, before, far.vec(1));
    sum6 = mulAdd(sum6, before, far.vec(2));
    sum7 = mulAdd(sum7, before, far.vec(3));
    output.setVec(k, sumEach(sum0, sum1, sum2, sum3));
    output.setVec(k + 4, sumEach(sum4, sum5, sum6, sum7));
  }
}

function twoDoubles(x: Floats, index: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(x.from(index).address));
}

/** Σ x[i] y[i] in double precision, for sums that are then subtracted from each other. */
export function preciseDot(x: Floats, y: Floats, length: i32): f64 {
  let low = zeros();
  let high = zeros();
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    low = f64x2.add(low, f64x2.mul(twoDoubles(x, i), twoDoubles(y, i)));
    high = f64x2.add(high, f64x2.mul(twoDoubles(x, i + 2), twoDoubles(y, i + 2)));
  }
  const both = f64x2.add(low, high);
  let sum = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
  for (; i < length; i++) sum += f64(x[i]) * f64(y[i]);
  return sum;
}
