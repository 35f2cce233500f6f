// Small steps of band quantisation.

import {
  add,
  evens,
  firstLanes,
  highHalves,
  lowHalves,
  mul,
  mulAdd,
  odds,
  splat,
  sub,
  sumLanes,
  zeros,
  zipHigh,
  zipLow,
} from '../../dsp/simd';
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

/** One level of a Haar transform on `rows` rows of `width`, which is a power of two. */
export function haar(x: Floats, rows: i32, width: i32): void {
  const half = splat(0.70710677);
  const end = (rows & ~1) * width;
  let i = 0;
  if (width >= 4) {
    for (; i < end; i += 4 + ((i + 4) & width)) {
      const a = mul(half, x.vec(i));
      const b = mul(half, x.vec(i + width));
      x.setVec(i, add(a, b));
      x.setVec(i + width, sub(a, b));
    }
    return;
  }
  for (; i + 8 <= end; i += 8) {
    const low = mul(half, x.vec(i));
    const high = mul(half, x.vec(i + 4));
    const a = width === 1 ? evens(low, high) : lowHalves(low, high);
    const b = width === 1 ? odds(low, high) : highHalves(low, high);
    x.setVec(i, width === 1 ? zipLow(add(a, b), sub(a, b)) : lowHalves(add(a, b), sub(a, b)));
    x.setVec(i + 4, width === 1 ? zipHigh(add(a, b), sub(a, b)) : highHalves(add(a, b), sub(a, b)));
  }
  for (; i < end; i += 1 + ((i + 1) & width)) {
    const a = x[i] * 0.70710677;
    const b = x[i + width] * 0.70710677;
    x[i] = a + b;
    x[i + width] = a - b;
  }
}
