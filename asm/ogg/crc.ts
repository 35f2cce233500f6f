// Ogg's CRC-32: polynomial 0x04c11db7, highest bit first, starting from 0.
//
// x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the polynomial, and so is its eighth power, whose terms
// are whole bytes apart. Adding multiples changes no remainder, so each byte can be cancelled by adding it to
// four later ones: sixteen at a time, and with no table. Only the last 300 bytes need the usual way.

import { Bytes, View } from '../memory/views';

export const MAX_PAGE = 27 + 255 + 255 * 255;
const DEGREE = 300;

/** Row k has the remainder of each byte followed by k zero bytes. */
const tables = changetype<View<u32>>(memory.data(8 * 256 * 4, 16));
/** The bytes that were cancelled, with zeros before them. */
const cancelled = changetype<Bytes>(memory.data(MAX_PAGE + 3 * DEGREE, 16)).from(304);
const rest = changetype<Bytes>(memory.data(DEGREE + 32, 16));

export function prepareCrc(): void {
  for (let i = 0; i < 8 * 256; i++) {
    let crc = i < 256 ? u32(i) << 24 : tables[i - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (0x04c11db7 & -(crc >>> 31));
    tables[i] = crc;
  }
}

function entry(row: i32, word: u32, byte: i32): u32 {
  return tables.from(256 * row)[(word >>> (8 * byte)) & 255];
}

function byTable(bytes: Bytes, length: i32): u32 {
  let crc: u32 = 0;
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    const late = load<u32>(bytes.from(i).address, 4);
    const known = entry(3, late, 0) ^ entry(2, late, 1) ^ entry(1, late, 2) ^ entry(0, late, 3);
    const early = crc ^ bswap(load<u32>(bytes.from(i).address));
    crc = known ^ entry(7, early, 3) ^ entry(6, early, 2) ^ (entry(5, early, 1) ^ entry(4, early, 0));
  }
  for (; i < length; i++) crc = (crc << 8) ^ tables[(crc >>> 24) ^ bytes[i]];
  return crc;
}

function withCancelled(bytes: Bytes, i: i32): v128 {
  const oldest = cancelled.from(i - DEGREE);
  return v128.xor(
    v128.xor(v128.xor(bytes.vec(i), oldest.vec(0)), v128.xor(oldest.vec(89), oldest.vec(117))),
    oldest.vec(155),
  );
}

/** Of up to `MAX_PAGE` bytes. */
export function crc(bytes: Bytes, length: i32): u32 {
  const folded = max(length - DEGREE, 0) & ~15;
  if (folded === 0) return byTable(bytes, length);
  for (let i = 0; i < folded; i += 16) cancelled.setVec(i, withCancelled(bytes, i));
  cancelled.from(folded).clear(DEGREE);
  for (let i = folded; i < length; i += 16) rest.setVec(i - folded, withCancelled(bytes, i));
  return byTable(rest, length - folded);
}
