// Numbers the integer vectors whose magnitudes add up to a given count of pulses. Bit 0 of an index
// is the sign of the first value that is not zero.

import { Floats } from '../memory/views';
import { PYRAMID_OFFSETS } from './tables/sns';

function offsetOf(positionsAfter: i32, pulses: i32): i32 {
  return PYRAMID_OFFSETS[11 * positionsAfter + pulses];
}

export function pyramidIndex(vector: Floats, length: i32): i32 {
  let index = 0;
  let sign = 0;
  let pulses = 0;
  for (let after = 0; after < length; after++) {
    const value = i32(vector[length - 1 - after]);
    // Before the first pulse the index and the sign are both zero, so this shift does nothing.
    index = select((index << 1) | sign, index, value !== 0) + offsetOf(after, pulses);
    sign = select(value >>> 31, sign, value !== 0);
    pulses += abs(value);
  }
  return (index << 1) | sign;
}

export function pyramidVector(index: i32, pulses: i32, vector: Floats, length: i32): void {
  let sign = index & 1;
  index >>= 1;
  for (let i = 0; i < length; i++) {
    const after = length - 1 - i;
    // A row of offsets never falls, so counting finds the pulses that lie beyond this position.
    const row = PYRAMID_OFFSETS.from(11 * after);
    const limit = i32x4.splat(index);
    const low = i16x8.narrow_i32x4_s(i32x4.gt_s(row.vec(1), limit), i32x4.gt_s(row.vec(5), limit));
    const high = i32x4.gt_s(row.vec(9), limit);
    const beyond = ctz(
      i8x16.bitmask(i8x16.narrow_i16x8_s(low, i16x8.narrow_i32x4_s(high, high))) | (1 << pulses),
    );
    const here = pulses - beyond;
    vector[i] = f32((here ^ -sign) + sign);
    index -= row[beyond];
    sign = select(index & 1, sign, here !== 0);
    index >>= i32(here !== 0);
    pulses = beyond;
  }
}
