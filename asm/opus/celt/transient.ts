// Measures how far a frame's quietest moments lie below what its loud ones would mask.

import { onePole, onePoleBackwards, secondDifference, twoPoles } from '../../dsp/recurrence';
import { add, evens, larger, largestLane, mul, odds, splat, sumLanes, zeros } from '../../dsp/simd';
import { Bytes, Floats } from '../../memory/views';

/** About 384 / i, as libopus has tuned it. */
// biome-ignore format: a table
const INVERSES = changetype<Bytes>(memory.data<u8>([
  255, 255, 156, 110, 86, 70, 59, 51, 45, 40, 37, 33, 31, 28, 26, 25, 23, 22, 21, 20, 19, 18, 17, 16, 16, 15,
  15, 14, 13, 13, 12, 12, 12, 12, 11, 11, 11, 10, 10, 10, 9, 9, 9, 9, 9, 9, 8, 8, 8, 8, 8, 7, 7, 7, 7, 7, 7, 6,
  6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4,
  4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 2,
]));

/** The high-pass starts from silence, so its first samples say nothing. */
const SETTLING = 12;
/** Keeps the filters out of denormals in silence. */
const FLOOR: f32 = 1e-15;

const masks = changetype<Floats>(memory.data(4 * 540, 16));

/** `length` is a multiple of 8, up to 1080. `decay` is how fast masking fades after a sound. */
export function unmasking(x: Floats, length: i32, decay: f32): i32 {
  const pairs = length >> 1;
  let before = zeros();
  let high = zeros();
  let mask = zeros();
  let total = zeros();
  for (let i = 0; i < length; i += 8) {
    const first = twoPoles(add(secondDifference(before, x.vec(i)), splat(FLOOR)), high, 1, -0.5);
    before = x.vec(i + 4);
    high = twoPoles(add(secondDifference(x.vec(i), before), splat(FLOOR)), first, 1, -0.5);
    const low = i < SETTLING ? zeros() : mul(first, first);
    const upper = i + 4 < SETTLING ? zeros() : mul(high, high);
    const energy = add(evens(low, upper), odds(low, upper));
    total = add(total, energy);
    mask = onePole(mul(splat(decay), energy), mask, 1 - decay);
    masks.setVec(i >> 1, mask);
  }
  let peak = zeros();
  mask = zeros();
  for (let i = pairs - 4; i >= 0; i -= 4) {
    mask = onePoleBackwards(mul(splat(0.125), masks.vec(i)), mask, 0.875);
    masks.setVec(i, mask);
    peak = larger(peak, mask);
  }
  // The harmonic mean of the mask, against the geometric mean of the frame's energy and its peak's.
  const level = f32(sqrt(f64(sumLanes(total) * f32x4.extract_lane(largestLane(peak), 0)) * 0.5 * f64(pairs)));
  const scale = (f32(pairs) / (level + 1e-15)) * 64;
  let sum = 0;
  for (let i = 12; i < pairs - 5; i += 4) sum += INVERSES[min(i32(scale * (masks[i] + 1e-15)), 127) & 127];
  return (256 * sum) / (6 * (pairs - 17));
}
