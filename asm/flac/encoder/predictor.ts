// A predictor in integers, as a subframe states it, and the residual that it leaves (RFC 9639, sections 9.2.5 and 9.2.6).

import { log2 } from '../../dsp/math';
import { add, evens, oneBack, sub, sumLanes, zeros } from '../../dsp/simd';
import { Floats, Ints } from '../../memory/views';
import { Doubles } from './autocorrelation';
import { MAX_ORDER, Model } from './model';
import { fold, MAX_BLOCK } from './samples';

export const PREDICTOR_BYTES = 16 + 4 * MAX_ORDER;
const MAX_FIXED_ORDER = 4;
const MAX_SHIFT = 15;

const doubles = changetype<Doubles>(memory.data(8 * (MAX_BLOCK + 32), 16));
const wideCoefficients = changetype<Doubles>(memory.data(8 * MAX_ORDER, 16));

/** For each fixed predictor, the sum of its residual's magnitudes. */
export const fixedErrors = changetype<Floats>(memory.data(4 * (MAX_FIXED_ORDER + 1), 16));

/** Fills `fixedErrors`, and returns the order with the least. A fixed predictor's residual is a repeated difference. */
export function bestFixedOrder(samples: Ints, size: i32): i32 {
  let last0 = f32x4.convert_i32x4_s(samples.vec(0));
  let last1 = sub(last0, oneBack(last0, last0));
  let last2 = sub(last1, oneBack(last1, last1));
  let last3 = sub(last2, oneBack(last2, last2));
  let sum0 = zeros();
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  for (let i = 4; i + 4 <= size; i += 4) {
    const x0 = f32x4.convert_i32x4_s(samples.vec(i));
    const x1 = sub(x0, oneBack(last0, x0));
    const x2 = sub(x1, oneBack(last1, x1));
    const x3 = sub(x2, oneBack(last2, x2));
    sum0 = add(sum0, f32x4.abs(x0));
    sum1 = add(sum1, f32x4.abs(x1));
    sum2 = add(sum2, f32x4.abs(x2));
    sum3 = add(sum3, f32x4.abs(x3));
    sum4 = add(sum4, f32x4.abs(sub(x3, oneBack(last3, x3))));
    last0 = x0;
    last1 = x1;
    last2 = x2;
    last3 = x3;
  }
  fixedErrors[0] = sumLanes(sum0);
  fixedErrors[1] = sumLanes(sum1);
  fixedErrors[2] = sumLanes(sum2);
  fixedErrors[3] = sumLanes(sum3);
  fixedErrors[4] = sumLanes(sum4);
  let best = 0;
  for (let order = 1; order <= MAX_FIXED_ORDER; order++)
    if (fixedErrors[order] < fixedErrors[best]) best = order;
  return best;
}

/** Rounds four predictions down. They are limited to 2^30, and adding 1.5 * 2^52 brings each to the bottom of its lane. */
function toPredictions(low: v128, high: v128): v128 {
  return evens(toLowBits(low), toLowBits(high));
}

function toLowBits(sums: v128): v128 {
  const limited = f64x2.pmin(f64x2.pmax(sums, f64x2.splat(-1073741824)), f64x2.splat(1073741824));
  return f64x2.add(f64x2.floor(limited), f64x2.splat(6755399441055744.0));
}

/**
 * The errors of rounded coefficients add to the residual in proportion to the model's gain. Their fraction should get
 * bits for as long as each saves more in `size` samples than it costs.
 */
export function wantedShift(model: Model, size: i32): i32 {
  return i32(0.5 * log2(model.gain * f64(size)));
}

@unmanaged
export class Predictor {
  order: i32;
  /** The bits of a coefficient, or 0 for a fixed predictor. */
  precision: i32;
  /** The bits of a coefficient's fraction. */
  shift: i32;

  /** The first is that of the newest sample. */
  @inline
  get coefficients(): Ints {
    return changetype<Ints>(this).from(4);
  }

  /** The coefficients of a fixed predictor are binomial, with alternating signs. */
  setFixed(order: i32): void {
    this.order = order;
    this.precision = this.shift = 0;
    for (let k = 0, binomial = -1; k < order; k++) {
      binomial = (-binomial * (order - k)) / (k + 1);
      this.coefficients[k] = binomial;
    }
  }

  /** Rounds a model's coefficients, and returns false if they are too large. */
  quantize(model: Model, size: i32, maxPrecision: i32): bool {
    const order = model.order;
    let largest: f64 = 0;
    for (let k = 0; k < order; k++) largest = max(largest, abs(model.coefficients[k]));
    const limit = (1 << (maxPrecision - 1)) - 1;
    let shift = min(wantedShift(model, size), MAX_SHIFT);
    while (shift >= 0 && largest * f64(1 << shift) > f64(limit)) shift--;
    if (shift < 0) return false;
    // Each error is carried to the next coefficient, which keeps the errors out of the bass, where audio is strongest.
    let carried: f64 = 0;
    let magnitudes = 1;
    for (let k = 0; k < order; k++) {
      carried += model.coefficients[k] * f64(1 << shift);
      const coefficient = min(max(i32(nearest(carried)), ~limit), limit);
      carried -= f64(coefficient);
      this.coefficients[k] = coefficient;
      magnitudes |= coefficient ^ (coefficient >> 31);
    }
    this.order = order;
    this.shift = shift;
    this.precision = 33 - clz(magnitudes);
    return true;
  }

  /**
   * Writes the folded residual, which is 0 for the samples that have no prediction and for three after the end. No sample's
   * magnitude is above `peak`. A residual that is too large for the format comes out as 2^30 or more.
   */
  findResidual(samples: Ints, size: i32, peak: i32, residual: Ints): void {
    let reach: i64 = peak;
    for (let k = 0; k < this.order; k++) reach += i64(abs(this.coefficients[k])) * i64(peak);
    for (let i = 0; i < this.order; i++) residual[i] = 0;
    if (reach <= i64(i32.MAX_VALUE) >> i64(this.shift === 0)) this.subtractNarrow(samples, size, residual);
    else this.subtractWide(samples, size, residual);
    residual.setVec(size, zeros());
  }

  /** For sums that fit 32 bits. */
  subtractNarrow(samples: Ints, size: i32, residual: Ints): void {
    const order = this.order;
    const shift = this.shift;
    for (let i = order; i < size; i += 16) {
      let a = zeros();
      let b = a;
      let c = a;
      let d = a;
      for (let k = 0; k < order; k++) {
        const coefficient = this.coefficients.splat(k);
        const past = samples.from(i - 1 - k);
        a = i32x4.add(a, i32x4.mul(coefficient, past.vec(0)));
        b = i32x4.add(b, i32x4.mul(coefficient, past.vec(4)));
        c = i32x4.add(c, i32x4.mul(coefficient, past.vec(8)));
        d = i32x4.add(d, i32x4.mul(coefficient, past.vec(12)));
      }
      const present = samples.from(i);
      const target = residual.from(i);
      target.setVec(0, fold(i32x4.sub(present.vec(0), i32x4.shr_s(a, shift))));
      target.setVec(4, fold(i32x4.sub(present.vec(4), i32x4.shr_s(b, shift))));
      target.setVec(8, fold(i32x4.sub(present.vec(8), i32x4.shr_s(c, shift))));
      target.setVec(12, fold(i32x4.sub(present.vec(12), i32x4.shr_s(d, shift))));
    }
  }

  /** Larger sums have 44 bits at most, and so are exact in doubles. */
  subtractWide(samples: Ints, size: i32, residual: Ints): void {
    const order = this.order;
    for (let k = 0; k < order; k++) wideCoefficients[k] = f64(this.coefficients[k]) / f64(1 << this.shift);
    for (let i = 0; i < size; i += 2)
      doubles.setVec(i, f64x2.convert_low_i32x4_s(v128.load64_zero(samples.from(i).address)));
    for (let i = order; i < size; i += 8) {
      let a = zeros();
      let b = a;
      let c = a;
      let d = a;
      for (let k = 0; k < order; k++) {
        const coefficient = wideCoefficients.splat(k);
        const past = doubles.from(i - 1 - k);
        a = f64x2.add(a, f64x2.mul(coefficient, past.vec(0)));
        b = f64x2.add(b, f64x2.mul(coefficient, past.vec(2)));
        c = f64x2.add(c, f64x2.mul(coefficient, past.vec(4)));
        d = f64x2.add(d, f64x2.mul(coefficient, past.vec(6)));
      }
      residual.setVec(i, fold(i32x4.sub(samples.vec(i), toPredictions(a, b))));
      residual.setVec(i + 4, fold(i32x4.sub(samples.vec(i + 4), toPredictions(c, d))));
    }
  }
}
