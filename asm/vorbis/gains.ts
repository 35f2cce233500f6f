// The scale of floor 1: 256 levels over 140 dB.

import { exp2, LOG2_10 } from '../dsp/math';
import { Floats } from '../memory/views';

/** A line is drawn in fours, and may run three steep steps off either end of the table. */
export const gains = changetype<Floats>(memory.data(7 * 256 * 4, 16)).from(3 * 256);

export function prepareGains(): void {
  for (let level = 0; level < 256; level++) gains[level] = f32(exp2((f64(level - 255) * 7 * LOG2_10) / 256));
}
