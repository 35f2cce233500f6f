// The standard's two generators of signed 16-bit numbers, four steps at a time.

import { Floats } from '../../memory/views';

/** Writes whole vectors, and returns the last of `count` numbers, which is the next seed. */
function fill(seed: i32, multiplier: i32, increment: i32, target: Floats, count: i32): i32 {
  const first = seed * multiplier + increment;
  const second = first * multiplier + increment;
  const third = second * multiplier + increment;
  const square = multiplier * multiplier;
  const leap = i32x4.splat(square * square);
  const carry = i32x4.splat(increment * (multiplier + 1) * (square + 1));
  let seeds = i32x4(first, second, third, third * multiplier + increment);
  for (let i = 0; i < count; i += 4, seeds = i16x8.add(i16x8.mul(seeds, leap), carry)) {
    target.setVec(i, f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(seeds, 16), 16)));
  }
  return i32(target[count - 1]);
}

export const FIRST_SEED = 24607;

export function fillWithNoise(seed: i32, target: Floats, count: i32): i32 {
  return fill(seed, 12821, 16831, target, count);
}

export function fillWithPhases(seed: i32, target: Floats, count: i32): void {
  fill(seed, 31821, 13849, target, count);
}
