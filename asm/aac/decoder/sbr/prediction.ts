// Linear prediction of second order in four bands at once, by the covariance method (ISO/IEC 14496-3, 4.6.18.6.2).

import { add, mul, mulAdd, mulSub, splat, sub, zeros } from '../../../dsp/simd';
import { Subbands } from './matrix';

/** A filter with a coefficient whose square reaches this is not used. */
const LARGEST_SQUARE: f32 = 16;

export function squareOf(re: v128, im: v128): v128 {
  return mulAdd(mul(re, re), im, im);
}

/** The real part of `a` times the conjugate of `b`. */
function crossRe(a: Subbands, b: Subbands): v128 {
  return mulAdd(mul(a.re, b.re), a.im, b.im);
}

function crossIm(a: Subbands, b: Subbands): v128 {
  return mulSub(mul(a.im, b.re), a.re, b.im);
}

/**
 * Finds the filter that whitens `count` slots from `first` on. The coefficient of the slot before goes to `filter`,
 * and that of the slot before that to the next row.
 */
export function predict(first: Subbands, count: i32, filter: Subbands): void {
  // The sums over the slots in the middle serve for two covariances each, which differ by a term at one end.
  let energy = zeros();
  let lag1Re = zeros();
  let lag1Im = zeros();
  let lag2Re = zeros();
  let lag2Im = zeros();
  let older = first;
  for (let left = count - 3; left > 0; left--, older = older.later(1)) {
    const old = older.later(1);
    const x = older.later(2);
    energy = add(energy, squareOf(old.re, old.im));
    lag1Re = add(lag1Re, crossRe(x, old));
    lag1Im = add(lag1Im, crossIm(x, old));
    lag2Re = add(lag2Re, crossRe(x, older));
    lag2Im = add(lag2Im, crossIm(x, older));
  }
  const beforeLast = older.later(1);
  const last = older.later(2);
  const phi11 = add(energy, squareOf(beforeLast.re, beforeLast.im));
  const phi22 = add(energy, squareOf(first.re, first.im));
  const phi01Re = add(lag1Re, crossRe(last, beforeLast));
  const phi01Im = add(lag1Im, crossIm(last, beforeLast));
  const phi12Re = add(lag1Re, crossRe(first.later(1), first));
  const phi12Im = add(lag1Im, crossIm(first.later(1), first));
  const phi02Re = add(lag2Re, crossRe(last, older));
  const phi02Im = add(lag2Im, crossIm(last, older));

  const determinant = sub(mul(phi22, phi11), f32x4.div(squareOf(phi12Re, phi12Im), splat(1.000001)));
  const isRegular = f32x4.ne(determinant, zeros());
  const farRe = v128.and(
    f32x4.div(mulSub(mulSub(mul(phi01Re, phi12Re), phi01Im, phi12Im), phi02Re, phi11), determinant),
    isRegular,
  );
  const farIm = v128.and(
    f32x4.div(mulSub(mulAdd(mul(phi01Re, phi12Im), phi01Im, phi12Re), phi02Im, phi11), determinant),
    isRegular,
  );
  const nearRe = f32x4.div(mulAdd(mulAdd(phi01Re, farRe, phi12Re), farIm, phi12Im), f32x4.neg(phi11));
  const nearIm = f32x4.div(mulSub(mulAdd(phi01Im, farIm, phi12Re), farRe, phi12Im), f32x4.neg(phi11));

  // Silence and overflow give NaN, which fails these tests too.
  const isUsable = v128.and(
    f32x4.lt(squareOf(nearRe, nearIm), splat(LARGEST_SQUARE)),
    f32x4.lt(squareOf(farRe, farIm), splat(LARGEST_SQUARE)),
  );
  filter.put(v128.and(nearRe, isUsable), v128.and(nearIm, isUsable));
  filter.later(1).put(v128.and(farRe, isUsable), v128.and(farIm, isUsable));
}
