// The integers that a lossless encoder starts from.

import { firstLanes, mul, smaller, splat, wholeToInt, zeros } from '../../dsp/simd';
import { Floats, Ints } from '../../memory/views';

/** The most samples of each channel in a frame. */
export const MAX_BLOCK = 4096;
/** The bytes of an array for a block. Kernels work on up to 16 samples at a time, and so go past its end. */
export const BLOCK_BYTES = 4 * (MAX_BLOCK + 32);

/** Replaces floats by the nearest integers of `bits`, which are 24 at most. They are clipped, and NaN gives 0. */
export function roundSamples(samples: Floats, size: i32, bits: i32): void {
  const limit = splat(f32(1 << (bits - 1)));
  const highest = i32x4.splat((1 << (bits - 1)) - 1);
  for (let i = 0; i < size; i += 4) {
    // The magnitude is converted alone, because the cheap way has no room for a sign beside 23 bits.
    const x = mul(limit, samples.vec(i));
    const magnitude = v128.and(wholeToInt(smaller(f32x4.abs(x), limit)), f32x4.eq(x, x));
    const sign = i32x4.shr_s(x, 31);
    samples.setVec(i, i32x4.min_s(i32x4.sub(v128.xor(magnitude, sign), sign), highest));
  }
}

/** Whether all floats are whole steps of a sample of `bits`. */
export function fitsBits(samples: Floats, size: i32, bits: i32): bool {
  const scale = splat(f32(1 << (bits - 1)));
  let misfits = zeros();
  for (let i = 0; i < size; i += 4) {
    const x = mul(scale, samples.vec(i));
    misfits = v128.or(misfits, v128.and(f32x4.ne(x, f32x4.nearest(x)), firstLanes(size - i)));
  }
  return !v128.any_true(misfits);
}

/** Moves the sign to the lowest bit, so that 0, -1, 1 and -2 become 0, 1, 2 and 3. */
export function fold(residual: v128): v128 {
  return v128.xor(i32x4.shl(residual, 1), i32x4.shr_s(residual, 31));
}

/** Sets `side` to left less right, and `mix` to right plus `weight / 2^shift` of that. */
export function mixPair(
  left: Ints,
  right: Ints,
  size: i32,
  weight: i32,
  shift: i32,
  mix: Ints,
  side: Ints,
): void {
  const weights = i32x4.splat(weight);
  for (let i = 0; i < size; i += 4) {
    const base = right.vec(i);
    const difference = i32x4.sub(left.vec(i), base);
    mix.setVec(i, i32x4.add(base, i32x4.shr_s(i32x4.mul(difference, weights), shift)));
    side.setVec(i, difference);
  }
}
