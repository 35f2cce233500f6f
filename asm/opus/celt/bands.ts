// Small steps of band quantisation.

import { haarStep } from '../../dsp/haar';
import { add, firstLanes, mulAdd, sub, sumLanes, zeros } from '../../dsp/simd';
import { Bytes, Floats } from '../../memory/views';

/** Which of sixteen costs are below `bits`. */
function cheaper(costs: Bytes, start: i32, bits: v128): u64 {
  return u64(i8x16.bitmask(i8x16.lt_u(costs.vec(start), bits)));
}

/** The entry whose cost is nearest to `bits`. `costs` has their number, then up to 40 rising costs, each less 1. */
export function nearestCost(costs: Bytes, bits: i32): i32 {
  const count = i32(costs[0]);
  bits--;
  if (bits > i32(costs[count])) return count;
  const limit = i8x16.splat(i8(max(bits, 0)));
  const below = i32(
    ctz(~(cheaper(costs, 1, limit) | (cheaper(costs, 17, limit) << 16) | (cheaper(costs, 33, limit) << 32))),
  );
  const lowCost = i32(costs[below]) | -i32(below === 0);
  return min(below + i32(bits - lowCost > i32(costs[below + 1]) - bits), count);
}

/** Fills `energies` with those of x + y and of x - y. */
export function midAndSideEnergies(x: Floats, y: Floats, length: i32, energies: Floats): void {
  let mid = zeros();
  let side = zeros();
  for (let i = 0; i < length; i += 4) {
    const inside = firstLanes(length - i);
    const sum = v128.and(add(x.vec(i), y.vec(i)), inside);
    const difference = v128.and(sub(x.vec(i), y.vec(i)), inside);
    mid = mulAdd(mid, sum, sum);
    side = mulAdd(side, difference, difference);
  }
  energies[0] = sumLanes(mid);
  energies[1] = sumLanes(side);
}

export function haar(x: Floats, rows: i32, width: i32): void {
  haarStep(x, rows, width, 0.70710677);
}
