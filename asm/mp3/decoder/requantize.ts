// Gives each band of layer III its gain (ISO/IEC 11172-3, 2.4.3.4.7).

import { mul, splat, zeros } from '../../dsp/simd';
import { Bytes, Floats, Ints } from '../../memory/views';
import { LINES, PREEMPHASIS } from '../bands';
import { BlockType } from '../block-types';
import { IS_LARGEST } from './scalefactors';
import { Block, MAX_BANDS } from './side-info';

/** The floats in an array of lines, with room for the vectors that reach beyond the last. */
export const SPECTRUM_FLOATS = LINES + 16;

/** The bits of 2^(i / 4). */
const QUARTER_POWERS = changetype<Ints>(memory.data<f32>([1, 1.18920712, 1.41421356, 1.68179283]));

/** The gain of each band, in steps of the global gain. */
const steps = changetype<Ints>(memory.data(4 * MAX_BANDS, 16));

/** 2^(quarters / 4), for results that are normal numbers. */
export function gainOf(quarters: i32): f32 {
  return reinterpret<f32>(QUARTER_POWERS[quarters & 3] + ((quarters >> 2) << 23));
}

/** Fills `steps`, four bands at a time. Only long bands have preemphasis, and those of a mixed block are too low. */
function findSteps(block: Block, scalefactors: Bytes): void {
  const global = i32x4.splat(block.globalGain - 210);
  const hasPreemphasis = block.hasPreemphasis && block.type !== BlockType.Short;
  for (let band = 0; band < block.bands; band += 4) {
    let factors = load<u32>(scalefactors.from(band).address) & ~(IS_LARGEST * 0x01010101);
    if (hasPreemphasis) factors += load<u32>(PREEMPHASIS.from(band).address);
    const wide = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(factors)));
    steps.setVec(band, i32x4.sub(global, i32x4.shl(wide, block.scalefacShift)));
  }
  for (let band = block.longBands; band < block.bands; band += 3) {
    for (let window = 0; window < 3; window++)
      steps[band + window] -= 8 * ((block.subblockGains >> (6 - 3 * window)) & 7);
  }
}

/** Scales the first `block.lines` of `values` into `spectrum`, and clears the rest of that. */
export function requantize(block: Block, scalefactors: Bytes, values: Floats, spectrum: Floats): void {
  findSteps(block, scalefactors);
  const lines = block.lines;
  const widths = block.widths;
  for (let band = 0, start = 0; start < lines; band++) {
    const gain = splat(gainOf(steps[band]));
    let source = values.from(start);
    let target = spectrum.from(start);
    start = min(start + widths[band], lines);
    // What is written beyond a band is written again with the next.
    const end = spectrum.from(start).address;
    do {
      target.setVec(0, mul(source.vec(0), gain));
      target.setVec(4, mul(source.vec(4), gain));
      target.setVec(8, mul(source.vec(8), gain));
      target.setVec(12, mul(source.vec(12), gain));
      source = source.from(16);
      target = target.from(16);
    } while (target.address < end);
  }
  for (let i = lines; i < LINES; i += 16) {
    const target = spectrum.from(i);
    target.setVec(0, zeros());
    target.setVec(4, zeros());
    target.setVec(8, zeros());
    target.setVec(12, zeros());
  }
}
