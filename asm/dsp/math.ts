// Elementary functions from additions, multiplications and divisions alone, so that every engine
// gives the same bits. The scalar ones are good to double precision and serve tables and gains; the
// vector ones are good to single precision.

import { add, mul, mulAdd, powerOfTwo, roundSmall, splat, sub } from './simd';

const LN_2: f64 = 0.6931471805599453;
export const LOG2_10: f64 = 3.321928094887362;

/** sin(2π * turns) */
export function sinTurns(turns: f64): f64 {
  const halves = nearest(2 * turns);
  const x = (turns - halves / 2) * 6.283185307179586;
  let sum: f64 = 1;
  for (let n = 20; n > 0; n -= 2) sum = 1 - (sum * x * x) / f64(n * (n + 1));
  return (i64(halves) & 1) !== 0 ? -x * sum : x * sum;
}

export function cosTurns(turns: f64): f64 {
  return sinTurns(turns + 0.25);
}

/** 2^x, for |x| below 1000. */
export function exp2(x: f64): f64 {
  const whole = nearest(x);
  const y = (x - whole) * LN_2;
  let sum: f64 = 1;
  for (let n = 12; n > 0; n--) sum = 1 + sum * (y / f64(n));
  return sum * reinterpret<f64>((i64(whole) + 1023) << 52);
}

/** For positive normal numbers. Exact for powers of two. */
export function log2(x: f64): f64 {
  // x = m * 2^e with m between 1/√2 and √2, and ln(m) = 2 atanh((m - 1) / (m + 1)).
  const exponent = (reinterpret<i64>(x) - reinterpret<i64>(0.7071067811865476)) >> 52;
  const m = reinterpret<f64>(reinterpret<i64>(x) - (exponent << 52));
  const s = (m - 1) / (m + 1);
  let sum: f64 = 0;
  for (let n = 17; n > 0; n -= 2) sum = 1 / f64(n) + sum * (s * s);
  return f64(exponent) + (2 / LN_2) * s * sum;
}

/** sin(2π * turns) in each lane, for |turns| below 2^20. */
export function sinTurnsLanes(turns: v128): v128 {
  const halves = roundSmall(add(turns, turns));
  const x = mul(mulAdd(turns, splat(-0.5), f32x4.convert_i32x4_s(halves)), splat(6.2831855));
  const square = mul(x, x);
  let sum = mulAdd(splat(2.7557319e-6), square, splat(-2.5052108e-8));
  sum = mulAdd(splat(-1.984127e-4), square, sum);
  sum = mulAdd(splat(8.333334e-3), square, sum);
  sum = mulAdd(splat(-0.16666667), square, sum);
  return v128.xor(mulAdd(x, mul(x, square), sum), i32x4.shl(halves, 31));
}

export function cosTurnsLanes(turns: v128): v128 {
  return sinTurnsLanes(add(turns, splat(0.25)));
}

/** 2^x in each lane, for |x| below 126. */
export function exp2Lanes(x: v128): v128 {
  const whole = roundSmall(x);
  const y = sub(x, f32x4.convert_i32x4_s(whole));
  let sum = mulAdd(splat(1.540353e-4), y, splat(1.5252734e-5));
  sum = mulAdd(splat(1.3333558e-3), y, sum);
  sum = mulAdd(splat(9.618129e-3), y, sum);
  sum = mulAdd(splat(5.550411e-2), y, sum);
  sum = mulAdd(splat(0.2402265), y, sum);
  sum = mulAdd(splat(0.6931472), y, sum);
  return mul(mulAdd(splat(1), y, sum), powerOfTwo(whole));
}

/** log2 of each lane, for positive normal numbers. */
export function log2Lanes(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, splat(0.70710677)), 23);
  const m = i32x4.sub(x, i32x4.shl(exponent, 23));
  const s = f32x4.div(sub(m, splat(1)), add(m, splat(1)));
  const square = mul(s, s);
  let sum = mulAdd(splat(0.57707804), square, splat(0.41219857));
  sum = mulAdd(splat(0.9617967), square, sum);
  sum = mulAdd(splat(2.88539), square, sum);
  return mulAdd(f32x4.convert_i32x4_s(exponent), s, sum);
}
