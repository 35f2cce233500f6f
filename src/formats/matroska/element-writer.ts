// Writes EBML elements (RFC 8794).

import { type Bytes, concat, pack, totalLength, viewOf } from '../../core/bytes.js';
import { encodeText } from '../../core/text.js';
import { VOID } from './ids.js';

/** An unsigned integer with its high byte first, in as few bytes as it needs unless a width is given. */
export function bigEndian(value: number, width?: number): Bytes {
  let bytes = width ?? 1;
  while (width === undefined && value >= 256 ** bytes) bytes++;
  return pack([bytes, value]).reverse();
}

/** The size of an element. All bits set would mean that it is unknown. */
export function codedSize(size: number, least = 1): Bytes {
  let width = least;
  while (size >= 128 ** width - 1) width++;
  const bytes = bigEndian(size, width);
  bytes[0] |= 256 >> width;
  return bytes;
}

export function element(id: number, ...contents: readonly Uint8Array[]): Bytes {
  return parentElement(id, contents);
}

/** The same as `element`, for more children than a call may have arguments. */
export function parentElement(id: number, children: readonly Uint8Array[]): Bytes {
  return concat(elementPieces(id, children));
}

/** An element whose contents are not copied. */
export function elementPieces(id: number, contents: readonly Uint8Array[]): Uint8Array[] {
  return [bigEndian(id), codedSize(totalLength(contents)), ...contents];
}

export function uintElement(id: number, value: number, width?: number): Bytes {
  return element(id, bigEndian(value, width));
}

export function intElement(id: number, value: number): Bytes {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setBigInt64(0, BigInt(value));
  return element(id, Math.abs(value) < 2 ** 31 ? bytes.subarray(4) : bytes);
}

export function floatElement(id: number, value: number): Bytes {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setFloat64(0, value);
  return element(id, bytes);
}

export function textElement(id: number, text: string): Bytes {
  return element(id, encodeText(text));
}

/** Keeps the room of a short element that is not known yet. */
export function voidFor({ length }: Uint8Array): Bytes {
  return element(VOID, new Uint8Array(length - 2));
}
