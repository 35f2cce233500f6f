// Writes the boxes of an MP4 file (ISO/IEC 14496-12, section 4.2).

import { type Bytes, type Field, packBigEndian, viewOf } from '../../core/bytes.js';

export const BOX_HEADER_BYTES = 8;
export const MAX_UINT32: number = 2 ** 32 - 1;

export const u16 = (value: number): Field => [2, value];
export const u32 = (value: number): Field => [4, value];
export const zeros = (count: number): Field => [count, 0];

export function box(type: string, ...fields: readonly Field[]): Bytes {
  const bytes = packBigEndian(u32(0), type, ...fields);
  viewOf(bytes).setUint32(0, bytes.length);
  return bytes;
}

export function fullBox(type: string, version: number, flags: number, ...fields: readonly Field[]): Bytes {
  return box(type, [1, version], [3, flags], ...fields);
}

/** Returns numbers of 32 bits each. Unlike fields, they may be very many. */
export function words(values: ArrayLike<number>): Bytes {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  for (let i = 0; i < values.length; i++) view.setUint32(4 * i, values[i]);
  return new Uint8Array(view.buffer);
}

/** Returns the start of an mdat box, whose size takes 64 bits if it has to. */
export function mediaDataHeader(dataBytes: number): Bytes {
  const size = BOX_HEADER_BYTES + dataBytes;
  return size > MAX_UINT32 ? packBigEndian(u32(1), 'mdat', [8, size + 8]) : packBigEndian(u32(size), 'mdat');
}
