// Gives each band of layer III its gain (ISO/IEC 11172-3, 2.4.3.4.7).

import { mul, splat, zeros } from '../../dsp/simd';
import { Bytes, Floats, Ints } from '../../memory/views';
import { LINES, PREEMPHASIS } from '../bands';
import { IS_LARGEST } from './scalefactors';
import { Block } from './side-info';

/** The floats in an array of lines, with room for the vectors that reach beyond the last. */
export const SPECTRUM_FLOATS = LINES + 16;

/** The bits of 2^(i / 4). */
const QUARTER_POWERS = changetype<Ints>(memory.data<f32>([1, 1.18920712, 1.41421356, 1.68179283]));

/** 2^(steps / 4), for results that are normal numbers. */
export function gainOf(steps: i32): f32 {
  return reinterpret<f32>(QUARTER_POWERS[steps & 3] + ((steps >> 2) << 23));
}

/** Scales the first `block.lines` of `values` into `spectrum`, and clears the rest of that. */
export function requantize(block: Block, scalefactors: Bytes, values: Floats, spectrum: Floats): void {
  const lines = block.lines;
  for (let band = 0, start = 0; start < lines; band++) {
    let factor = i32(scalefactors[band]) & ~IS_LARGEST;
    let steps = block.globalGain - 210;
    if (band >= block.longBands) {
      const window = (band - block.longBands) % 3;
      steps -= 8 * ((block.subblockGains >> (6 - 3 * window)) & 7);
    } else if (block.hasPreemphasis) factor += PREEMPHASIS[band];
    const gain = splat(gainOf(steps - (factor << block.scalefacShift)));
    const end = min(start + block.widths[band], lines);
    // What is written beyond a band is written again with the next.
    for (let i = start; i < end; i += 8) {
      spectrum.setVec(i, mul(values.vec(i), gain));
      spectrum.setVec(i + 4, mul(values.vec(i + 4), gain));
    }
    start = end;
  }
  for (let i = lines; i < LINES; i += 8) {
    spectrum.setVec(i, zeros());
    spectrum.setVec(i + 4, zeros());
  }
}
