// Work on arrays of any length. Each reads up to three numbers past the end, to no effect.

import { Floats } from '../memory/views';
import { add, choose, firstLanes, larger, largestLane, mul, splat, sumLanes, zeros } from './simd';

export function sumOf(x: Floats, length: i32): f32 {
  const last = (length - 1) & ~3;
  let sum = v128.and(x.vec(last), firstLanes(length - last));
  for (let i = 0; i < last; i += 4) sum = add(sum, x.vec(i));
  return sumLanes(sum);
}

export function sumOfMagnitudes(x: Floats, length: i32): f32 {
  const last = (length - 1) & ~3;
  let sum = v128.and(f32x4.abs(x.vec(last)), firstLanes(length - last));
  for (let i = 0; i < last; i += 4) sum = add(sum, f32x4.abs(x.vec(i)));
  return sumLanes(sum);
}

/** The largest magnitude, or 0 if there are none. NaN is passed over. */
export function peakOf(x: Floats, length: i32): f32 {
  let even = zeros();
  let odd = zeros();
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    even = larger(even, f32x4.abs(x.vec(i)));
    odd = larger(odd, f32x4.abs(x.vec(i + 4)));
  }
  for (; i < length; i += 4) even = larger(even, v128.and(f32x4.abs(x.vec(i)), firstLanes(length - i)));
  return f32x4.extract_lane(largestLane(larger(even, odd)), 0);
}

/** Copies whole vectors. For a few hundred numbers, that is quicker than the engine's call for `copy`. */
export function copyVectors(source: Floats, count: i32, target: Floats): void {
  for (let i = 0; i < count; i += 4) target.setVec(i, source.vec(i));
}

/** Writes the lanes of `value` below `count`, and leaves the others as they are. */
export function putFirst(x: Floats, value: v128, count: i32): void {
  x.setVec(0, choose(firstLanes(count), value, x.vec(0)));
}

/** `count` is rounded up to a multiple of 4. */
export function scale(source: Floats, gain: f32, count: i32, target: Floats): void {
  for (let n = 0; n < count; n += 4) target.setVec(n, mul(source.vec(n), splat(gain)));
}

/** Leaves what follows as it is. */
export function scaleInPlace(x: Floats, gain: f32, count: i32): void {
  const whole = count & ~3;
  scale(x, gain, whole, x);
  putFirst(x.from(whole), mul(x.vec(whole), splat(gain)), count - whole);
}

/** Where the first of the largest values is. */
export function indexOfLargest(x: Floats, length: i32): i32 {
  const last = (length - 1) & ~3;
  let best = choose(firstLanes(length - last), x.vec(last), splat(-Infinity));
  for (let i = 0; i < last; i += 4) best = larger(best, x.vec(i));
  best = largestLane(best);

  // One bit for each value, in chunks, so that where the peak lies costs no mispredicted branch.
  for (let start = 0; start < length; start += 64) {
    let hits: u64 = 0;
    for (let i = min(last, start + 60); i >= start; i -= 4) {
      hits = (hits << 4) | u64(i32x4.bitmask(f32x4.eq(x.vec(i), best)));
    }
    if (hits !== 0) return start + i32(ctz(hits));
  }
  return 0;
}

/** The values at four indices. */
export function gather(table: Floats, indices: v128): v128 {
  let x = v128.load32_zero(table.from(i32x4.extract_lane(indices, 0)).address);
  x = v128.load32_lane(table.from(i32x4.extract_lane(indices, 1)).address, x, 1);
  x = v128.load32_lane(table.from(i32x4.extract_lane(indices, 2)).address, x, 2);
  return v128.load32_lane(table.from(i32x4.extract_lane(indices, 3)).address, x, 3);
}
