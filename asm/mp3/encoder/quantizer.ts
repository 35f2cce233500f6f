// Quantizes the lines of a block by the gains of its bands (ISO/IEC 11172-3, C.1.5.4.4.1).

import { add, mul, splat, wholeToInt, zeros } from '../../dsp/simd';
import { LINES } from '../bands';
import { scales } from './band-costs';
import { Block } from './block';
import { DEAD_ZONE, ROUNDING } from './tuning';

/** Fills `block.values`, with a vector of zeros after the last. */
export function quantize(block: Block): void {
  const values = block.values;
  for (let line = 0; line < LINES + 4; line += 4) values.setVec(line, zeros());
  for (let index = 0; index < block.bands; index++) {
    const band = block.band(index);
    if (band.gain < 0) continue;
    const scale = scales.splat(band.gain);
    const end = band.start + band.width;
    for (let line = band.start; line < end; line += 4) {
      const exact = mul(block.powered.vec(line), scale);
      const value = v128.andnot(f32x4.floor(add(exact, splat(ROUNDING))), f32x4.lt(exact, splat(DEAD_ZONE)));
      values.setVec(line, wholeToInt(value));
    }
    values.setVec(end, zeros());
  }
}
