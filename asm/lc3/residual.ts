// The bits that the arithmetic code leaves over. They refine the lines that are not zero or, in LSB
// mode, carry the lowest bit of the large pairs.

import { BitReader, BitWriter } from '../entropy/bits';
import { Floats } from '../memory/views';
import { Frame } from './frame';
import { isLargePair, magnitudes, signs } from './lines';
import { Mode, SPECTRUM_BYTES } from './mode';

/** High resolution and short frames go over the lines again and again, halving the step. */
function passesOf(mode: Mode): i32 {
  return mode.highResolution ? 20 : mode.isShort ? 3 : 1;
}

/** How far each line lies above what the decoder has so far. */
const errors = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));

export function writeResidual(
  mode: Mode,
  frame: Frame,
  spectrum: Floats,
  inverseGain: f32,
  bits: i32,
  writer: BitWriter,
): void {
  const lines = frame.lines;
  let step: f32 = 0.25;
  for (let pass = 0; pass < passesOf(mode) && bits > 0; pass++, step *= 0.5) {
    for (let i = 0; i < lines && bits > 0; i++) {
      const used = i32(magnitudes[i] !== 0);
      const error =
        pass === 0 ? spectrum[i] * inverseGain - copysign(f32(magnitudes[i]), spectrum[i]) : errors[i];
      const above = i32(error >= 0);
      writer.write(above & used, used);
      errors[i] = error - step * f32(above * 2 - 1);
      if (mode.isShort) errors[i] -= copysign(step / 4, spectrum[i]);
      bits -= used;
    }
  }
}

/** `spectrum` holds the signed integers, and gets their fractions. */
export function readResidual(mode: Mode, frame: Frame, spectrum: Floats, bits: i32, reader: BitReader): void {
  const lines = frame.lines;
  // The quantiser's dead zone makes the cell longer on the side away from zero.
  let lean: f32 = mode.highResolution ? 0 : 0.0625;
  let step: f32 = 0.25;
  for (let pass = 0; pass < passesOf(mode) && bits > 0; pass++, step *= 0.5) {
    for (let i = 0; i < lines && bits > 0; i++) {
      const used = i32(magnitudes[i] !== 0);
      const move = step * f32(reader.read(used) * 2 - 1) + copysign(lean, spectrum[i]);
      spectrum[i] += move * f32(used);
      bits -= used;
    }
    if (mode.isShort) lean /= 2;
  }
}

/** A line that is 1 looked like zero so far, so its sign follows its bit. */
export function writeLowestBits(frame: Frame, spectrum: Floats, bits: i32, writer: BitWriter): void {
  for (let i = 0; i < frame.lines && bits > 0; i++) {
    const used = i32(isLargePair(i & ~1));
    const count = min(used + (used & i32(magnitudes[i] === 1)), bits);
    writer.write(((magnitudes[i] & 1) | (i32(spectrum[i] < 0) << 1)) & ((1 << count) - 1), count);
    bits -= count;
  }
}

export function readLowestBits(frame: Frame, bits: i32, reader: BitReader): void {
  for (let i = 0; i < frame.lines && bits > 0; i++) {
    const used = i32(isLargePair(i & ~1));
    const bit = reader.read(used);
    bits -= used;
    if ((bit & i32(magnitudes[i] === 0)) !== 0) {
      if (bits-- === 0) return;
      signs[i] = u8(reader.read(1));
    }
    magnitudes[i] |= bit;
  }
}
