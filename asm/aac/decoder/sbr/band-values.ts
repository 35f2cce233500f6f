// Arrays with a number for each QMF band.

import { splat } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BANDS } from './matrix';

/** The length of such an array, with room for a vector that starts at the last band. */
export const BAND_VALUES = BANDS + 4;

/** Sets the bands from `start` to `end`, and up to three more. So ranges are to be filled in rising order. */
export function fillBands(values: Floats, start: i32, end: i32, value: f32): void {
  for (let k = start; k < end; k += 4) values.setVec(k, splat(value));
}

/** A mask of the four bands from `band` upwards, from a set that has a bit for each band. */
export function lanesOf(set: u64, band: i32): v128 {
  const bits = i32x4(1, 2, 4, 8);
  return i32x4.eq(v128.and(i32x4.splat(i32(set >>> u64(band))), bits), bits);
}
