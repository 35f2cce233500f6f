// Eight-bit samples that stand for 16-bit ones: the A-law and µ-law of ITU-T G.711, and plain signed bytes.

import { Bytes, Shorts } from '../memory/views';

export const enum ByteLaw {
  Signed,
  ALaw,
  MuLaw,
}

/** A sign, three bits of exponent and four of mantissa. Each code stands for the middle of its interval. */
function expand(law: ByteLaw, code: i32): i32 {
  if (law === ByteLaw.Signed) return code << 8;
  code ^= law === ByteLaw.ALaw ? 0xd5 : 0xff;
  const exponent = (code >> 4) & 7;
  const middle = 2 * (code & 15) + 1;
  let size = ((middle + 32) << (exponent + 2)) - (law === ByteLaw.MuLaw ? 132 : 0);
  if (law === ByteLaw.ALaw && exponent === 0) size = middle << 3;
  return code >= 128 ? -size : size;
}

export function expandBytes(law: ByteLaw, source: Bytes, count: i32, target: Shorts): void {
  for (let i = 0; i < count; i++) target[i] = i16(expand(law, source[i]));
}
