// Writes the Huffman codes of quantized lines (spectral_data).

import { Shorts } from '../../memory/views';
import { Book, isSigned, LARGEST } from '../codebooks';
import { write } from './bits';
import { baseOf, codesOf, ESCAPE, lengthOfCode } from './codes';

/** A magnitude from 2^n on is n - 4 ones, a zero, and its n lower bits. */
function writeEscape(magnitude: i32): void {
  if (magnitude < ESCAPE) return;
  const n = 31 - clz(magnitude);
  write((((1 << (n - 3)) - 2) << n) | (magnitude - (1 << n)), 2 * n - 3);
}

/** Writes a symbol's code and then the sign bits, which are the lowest `signCount` of `signs`. */
function writeSigned(entry: i32, signs: i32, signCount: i32): void {
  write(((entry >> 5) << signCount) | signs, lengthOfCode(entry) + signCount);
}

/** Adds a value's sign to those before it, unless it is 0. */
function withSign(signs: i32, value: i32): i32 {
  return (signs << i32(value !== 0)) | (value >>> 31);
}

export function writeLines(values: Shorts, count: i32, book: i32): void {
  const codes = codesOf(book);
  const base = baseOf(book);
  const isQuad = book < Book.FirstPair;
  if (isSigned(book)) {
    const middle = i32(LARGEST[book]) * (base + 1);
    for (let i = 0; i < count; i += 4) {
      const first = base * values[i] + values[i + 1] + middle;
      const second = base * values[i + 2] + values[i + 3] + middle;
      writeSigned(codes[isQuad ? base * base * first + second : first], 0, 0);
      if (!isQuad) writeSigned(codes[second], 0, 0);
    }
    return;
  }
  for (let i = 0; i < count; i += 2) {
    const a = i32(values[i]);
    const b = i32(values[i + 1]);
    let symbol = base * min(abs(a), ESCAPE) + min(abs(b), ESCAPE);
    let signs = withSign(a >>> 31, b);
    let signCount = i32(a !== 0) + i32(b !== 0);
    if (isQuad) {
      i += 2;
      const c = i32(values[i]);
      const d = i32(values[i + 1]);
      symbol = base * (base * symbol + abs(c)) + abs(d);
      signs = withSign(withSign(signs, c), d);
      signCount += i32(c !== 0) + i32(d !== 0);
    }
    writeSigned(codes[symbol], signs, signCount);
    if ((abs(a) | abs(b)) < ESCAPE) continue;
    writeEscape(abs(a));
    writeEscape(abs(b));
  }
}
