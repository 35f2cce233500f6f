// Reductions over arrays of any length. Each reads up to three numbers past the end, to no effect.

import { Floats } from '../memory/views';
import { add, choose, firstLanes, larger, largestLane, splat, sumLanes } from './simd';

export function sumOf(x: Floats, length: i32): f32 {
  const last = (length - 1) & ~3;
  let sum = v128.and(x.vec(last), firstLanes(length - last));
  for (let i = 0; i < last; i += 4) sum = add(sum, x.vec(i));
  return sumLanes(sum);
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
