// The butterflies between the subbands of a long block (ISO/IEC 11172-3, 2.4.3.4.10.1).

import { mul, mulAdd, mulSub, reversed } from '../dsp/simd';
import { Floats } from '../memory/views';
import { SUBBAND_LINES } from './bands';

/** The coefficients of alias reduction (table B.9). */
const ALIASES = changetype<Floats>(
  memory.data<f32>([-0.6, -0.535, -0.33, -0.185, -0.095, -0.041, -0.0142, -0.0037]),
);
/** The cosines of the eight butterflies, and then their sines. */
const rotations = changetype<Floats>(memory.data(16 * 4, 16));

/** The decoder turns in `direction` 1, and the encoder in -1. */
export function prepareAliasReduction(direction: f64): void {
  for (let i = 0; i < 8; i++) {
    const tangent = direction * f64(ALIASES[i]);
    rotations[i] = f32(1 / sqrt(1 + tangent * tangent));
    rotations[8 + i] = f32(tangent / sqrt(1 + tangent * tangent));
  }
}

/** Turns four lines above the border of two subbands, from `first` on, against their mirror images below it. */
function rotate(border: Floats, first: i32, cos: v128, sin: v128): void {
  const above = border.vec(first);
  const below = reversed(border.vec(-4 - first));
  border.setVec(first, mulAdd(mul(above, cos), below, sin));
  border.setVec(-4 - first, reversed(mulSub(mul(below, cos), above, sin)));
}

export function reduceAliases(spectrum: Floats, subbands: i32): void {
  const nearCos = rotations.vec(0);
  const farCos = rotations.vec(4);
  const nearSin = rotations.vec(8);
  const farSin = rotations.vec(12);
  for (let subband = 1; subband < subbands; subband++) {
    const border = spectrum.from(SUBBAND_LINES * subband);
    rotate(border, 0, nearCos, nearSin);
    rotate(border, 4, farCos, farSin);
  }
}
