// From `magnitudes` and `signs`, and the bits that follow them, to the spectrum.

import { mul, splat, zeros } from '../dsp/simd';
import { BitReader } from '../entropy/bits';
import { Floats } from '../memory/views';
import { Frame } from './frame';
import { gainOf } from './gain';
import { magnitudes, signs } from './lines';
import { Mode } from './mode';
import { fillNoise } from './noise';
import { readLowestBits, readResidual } from './residual';

/** Gives the lines in steps of the quantiser. */
export function restoreLines(
  mode: Mode,
  frame: Frame,
  spareBits: i32,
  reader: BitReader,
  spectrum: Floats,
): void {
  const lines = mode.lines;
  for (let i = frame.lines; i < lines + 4; i += 4) magnitudes.setVec(i, zeros());
  if (frame.lsbMode) readLowestBits(frame, spareBits, reader);

  for (let i = 0; i < lines; i += 4) {
    const negative = i32x4.neg(i32x4.extend_low_i16x8_u(v128.load8x8_u(signs.from(i).address)));
    spectrum.setVec(i, f32x4.convert_i32x4_s(i32x4.sub(v128.xor(magnitudes.vec(i), negative), negative)));
  }
  if (!frame.lsbMode) readResidual(mode, frame, spectrum, spareBits, reader);
}

export function scaleLines(mode: Mode, frame: Frame, spectrum: Floats): void {
  const gain = f32(gainOf(mode, frame.bytes, frame.gainIndex));
  for (let i = 0, end = frame.lines; i < end; i += 4) spectrum.setVec(i, mul(splat(gain), spectrum.vec(i)));
  fillNoise(mode, frame, gain, spectrum);
}
