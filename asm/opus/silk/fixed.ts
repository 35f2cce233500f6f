// SILK's fixed-point products, which round each term down, on one value and on four.

import { choose } from '../../dsp/simd';
import { Ints, Shorts } from '../../memory/views';

/** (a * b) >> 16 */
export function scaled(a: i32, b: i32): i32 {
  return i32((i64(a) * i64(b)) >> 16);
}

export function scaledLanes(a: v128, b: v128): v128 {
  const low = i64x2.shr_u(i64x2.extmul_low_i32x4_s(a, b), 16);
  return v128.shuffle<i32>(low, i64x2.shr_u(i64x2.extmul_high_i32x4_s(a, b), 16), 0, 2, 4, 6);
}

/** The low half of a value has no sign. This takes 32768 off it, so that it fits a signed multiplication. */
export function centred(x: v128): v128 {
  return v128.xor(x, i32x4.splat(0x8000));
}

/** 16-bit coefficients, laid out so that (x * c) >> 16 takes two 16-bit multiplications. */
@unmanaged
export class Tap {
  private high: v128;
  private low: v128;
  /** What `centred` takes off the product. */
  private bias: v128;

  @inline
  at(index: i32): Tap {
    return changetype<Tap>(changetype<usize>(this) + index * offsetof<Tap>());
  }

  @inline
  setLanes(coefficients: v128): void {
    this.high = i32x4.shl(coefficients, 16);
    this.low = i32x4.shr_u(this.high, 16);
    this.bias = i32x4.shr_s(this.high, 1);
  }

  /** Of a value that `centred` gave. */
  @inline
  times(x: v128): v128 {
    const fraction = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(x, this.low), this.bias), 16);
    return i32x4.add(i32x4.dot_i16x8_s(x, this.high), fraction);
  }
}

export const TAP_BYTES = 48;

/** Each coefficient goes to all lanes of its tap. */
export function setTaps(taps: Tap, coefficients: Shorts, count: i32): void {
  for (let i = 0; i < count; i++) taps.at(i).setLanes(coefficients.splat(i));
}

function limitOf(sign: v128): v128 {
  return v128.xor(i32x4.shr_s(sign, 31), i32x4.splat(i32.MAX_VALUE));
}

export function addSaturating(a: v128, b: v128): v128 {
  const sum = i32x4.add(a, b);
  return choose(i32x4.shr_s(v128.andnot(v128.xor(a, sum), v128.xor(a, b)), 31), limitOf(a), sum);
}

export function subSaturating(a: v128, b: v128): v128 {
  const difference = i32x4.sub(a, b);
  return choose(i32x4.shr_s(v128.and(v128.xor(a, difference), v128.xor(a, b)), 31), limitOf(a), difference);
}

/** Divides by 2^`bits`, with halves rounded up. */
export function roundedLanes(x: v128, bits: i32): v128 {
  return i32x4.shr_s(i32x4.add(i32x4.shr_s(x, bits - 1), i32x4.splat(1)), 1);
}

/** Multiplies the `count` values before `end` by a gain in Q16. */
export function rescaleBefore(end: Ints, count: i32, gain: i32): void {
  let i = -count;
  for (; i <= -4; i += 4) end.setVec(i, scaledLanes(end.vec(i), i32x4.splat(gain)));
  for (; i < 0; i++) end[i] = scaled(end[i], gain);
}
