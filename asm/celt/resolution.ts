// A band may trade resolution in frequency for resolution in time, or the other way round, by Haar transforms.

import { haarStep } from '../dsp/haar';
import { MAX_PLACES } from '../dsp/pulses/pulse-index';
import { copyVectors } from '../dsp/vector';
import { Floats, Ints, View } from '../memory/views';
import { frame, SHORT_BLOCKS } from './frame';
import { BAND_SLOTS } from './layout';
import { codeBits, codeRareBit, usedBits } from './symbols';

/** The encoder's choice for each band, 0 or 1. It becomes the octaves by which the band's blocks get longer. */
export const changes = changetype<Ints>(memory.data(4 * BAND_SLOTS, 16));

/** For each shift of the frame: by short blocks, the frame's choice, and the band's. */
// biome-ignore format: a row for each shift
const OCTAVES = changetype<View<i8>>(memory.data<i8>([
  0, -1, 0, -1, 0, -1, 0, -1,
  0, -1, 0, -2, 1, 0, 0, 0,
  0, -2, 0, -3, 2, 0, 0, 0,
  0, -2, 0, -3, 2, 0, 0, 0,
]));

/** The format's square root of a half is a little low. */
const ROOT_HALF: f32 = 0.7070678;

const spare = changetype<Floats>(memory.data(4 * MAX_PLACES, 16));

export function codeChanges(choice: i32, bytes: i32): void {
  const short = i32(frame.has(SHORT_BLOCKS));
  const bands = frame.mode.bands;
  const isSent = 8 * bytes - usedBits() >= 100;
  for (let band = 0, before = 0; band < bands; before = changes[band++]) {
    const share = band === 0 ? 4096 << (2 * short) : 2048 << short;
    changes[band] = isSent ? before ^ codeRareBit(before ^ changes[band], share) : short;
  }
  const row = OCTAVES.from(8 * frame.shift + 4 * short + 2 * codeBits(choice, 1));
  for (let band = 0; band < bands; band++) changes[band] = row[changes[band]];
}

/** Turns `from` interleaved blocks into `to`. */
export function regroup(x: Floats, lines: i32, from: i32, to: i32): void {
  for (let blocks = from >> 1; blocks >= to; blocks >>= 1) haarStep(x, lines / blocks, blocks, ROOT_HALF);
  for (let blocks = from; blocks < to; blocks <<= 1) haarStep(x, lines / blocks, blocks, ROOT_HALF);
}

/** Turns `rows` rows into columns. */
export function transpose(x: Floats, lines: i32, rows: i32): void {
  if (rows === 1 || rows === lines) return;
  copyVectors(x, lines, spare);
  for (let row = 0, i = 0; row < rows; row++) for (let at = row; at < lines; at += rows) x[at] = spare[i++];
}
