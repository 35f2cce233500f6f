// Modes 2 to 4 each add a pattern of their own to the first six codewords, by which a decoder tells
// the mode.

import { Bytes } from '../../memory/views';
import { Slot, symbols } from './slot';

export const SIGNED_CODEWORDS = 6;

/** For each mode: the 13 symbols of the pattern, then its 6 syndromes. */
// biome-ignore format: a row for each mode
const SIGNATURES = changetype<Bytes>(memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0,
  7, 15, 5, 6, 14, 9, 1, 3, 12, 10, 13, 3, 2,  0, 4, 5, 11, 5, 8,
  7, 11, 14, 1, 2, 3, 12, 11, 6, 15, 7, 6, 12,  0, 5, 9, 0, 1, 7,
  6, 15, 12, 2, 9, 15, 2, 8, 12, 3, 10, 5, 4,  0, 12, 5, 12, 9, 8,
]));

/** The syndromes that a mode's pattern causes. Mode 1 has none, like the later codewords of any mode. */
export function signatureSyndromes(mode: i32): Bytes {
  return SIGNATURES.from(19 * mode - 6);
}

/** Adds the pattern, or takes it away again. */
export function toggleSignature(slot: Slot): void {
  const pattern = SIGNATURES.from(19 * (slot.mode - 1));
  const signed = i16x8(-1, -1, -1, 0, 0, 0, 0, 0);
  for (let row = 0, at = 0; row < 13; row++, at += slot.codewords) {
    symbols.setVec(at, v128.xor(symbols.vec(at), v128.and(pattern.splat(row), signed)));
  }
}
