// Peaks as the bits of floats. As integers, magnitudes keep their order, and NaN is the largest of all.

import { largestInt } from '../dsp/simd';
import { Floats } from '../memory/views';

export function largerBits(peak: v128, samples: v128): v128 {
  return i32x4.max_s(peak, f32x4.abs(samples));
}

/** `count` is a multiple of 8. */
export function peakBits(samples: Floats, count: i32): i32 {
  let even = i32x4.splat(0);
  let odd = even;
  for (let i = 0; i < count; i += 8) {
    even = largerBits(even, samples.vec(i));
    odd = largerBits(odd, samples.vec(i + 4));
  }
  return largestInt(i32x4.max_s(even, odd));
}
