// The header of an ID3v2 tag, which is enough to step over one.

import { hasText } from '../core/bytes.js';

/** Seven bits in each of four bytes. */
export function safeSize(bytes: Uint8Array, at: number): number {
  return bytes.subarray(at, at + 4).reduce((size, byte) => size * 128 + (byte & 127), 0);
}

/** The length of the tag that these ten bytes start, or 0. */
export function id3Length(bytes: Uint8Array): number {
  return bytes.length >= 10 && hasText(bytes, 0, 'ID3')
    ? safeSize(bytes, 6) + (bytes[5] & 0x10 ? 20 : 10)
    : 0;
}

export const ID3V1_BYTES = 128;
