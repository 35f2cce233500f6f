// A line of the spectrum is the quantized magnitude to the power of 4/3, times the gain of its band.

import { Floats } from '../memory/views';

/** The largest magnitude that an escape can state. */
export const MAX_MAGNITUDE = 8191;

/** Each magnitude to the power of 4/3. */
export const POWERS = changetype<Floats>(memory.data(4 * (MAX_MAGNITUDE + 1), 16));

const QUARTERS = changetype<Floats>(memory.data<f32>([1, 1.18920712, 1.41421356, 1.68179283]));

export function preparePowers(): void {
  // Newton's method finds each cube root from the one before, which is nearer the larger they are.
  let root: f64 = 1;
  POWERS[0] = 0;
  for (let magnitude = 1; magnitude <= MAX_MAGNITUDE; magnitude++) {
    for (let steps = magnitude < 512 ? 4 : 1; steps > 0; steps--)
      root = (2 * root + magnitude / (root * root)) * (1.0 / 3);
    POWERS[magnitude] = f32(root * magnitude);
  }
}

/** 2^(steps / 4), for |steps| below 500. */
export function gainOf(steps: i32): f32 {
  return reinterpret<f32>(reinterpret<i32>(QUARTERS[steps & 3]) + ((steps >> 2) << 23));
}
