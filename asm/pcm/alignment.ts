// 24-bit samples in 32-bit words belong in the top three bytes, but some programs use the low three.

import { Ints } from '../memory/views';

export const enum Alignment {
  Unknown,
  High,
  Low,
}

/** Silence leaves it open. Low means that the spare byte is in use, and the top one only extends the sign. */
export function alignmentOf(words: Ints, count: i32): Alignment {
  let bits = 0;
  for (let i = 0; i < count; i++) {
    const word = words[i];
    if (word >>> 24 !== 0 && word >> 23 !== -1) return Alignment.High;
    bits |= word;
  }
  if (bits === 0) return Alignment.Unknown;
  return (bits & 255) !== 0 ? Alignment.Low : Alignment.High;
}

export function alignHigh(words: Ints, count: i32): void {
  for (let i = 0; i < count; i++) words[i] <<= 8;
}
