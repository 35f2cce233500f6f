// Small helpers for binary headers.

import { CodecError } from '../../bindings/error.js';

export type Bytes = Uint8Array<ArrayBuffer>;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function totalLength(parts: readonly { readonly length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

export function concat(parts: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(totalLength(parts));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** The characters of a short signature. */
export function ascii(bytes: Uint8Array, start: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(start, start + length));
}

/**
 * Text from escapes such as `%80` and `%u20ac`. A minifier writes a literal beyond ASCII as UTF-8, which a page
 * that names no charset misreads.
 */
export function escaped(text: string): string {
  return unescape(text);
}

export function hasText(bytes: Uint8Array, start: number, text: string): boolean {
  return ascii(bytes, start, text.length) === text;
}

/** An unsigned integer of up to eight bytes. Above 2^53 it is rounded. */
export function readUint(bytes: Uint8Array, start: number, size: number, littleEndian: boolean): number {
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + bytes[littleEndian ? start + size - 1 - i : start + i];
  return value;
}

/** A signature, bytes, or a little-endian integer after its size in bytes. */
export type Field = string | Uint8Array | readonly [size: number, value: number];

export function pack(...fields: readonly Field[]): Bytes {
  return concat(
    fields.map((field) => {
      if (typeof field === 'string') return Uint8Array.from(field, (letter) => letter.charCodeAt(0));
      if (ArrayBuffer.isView(field)) return field;
      return Uint8Array.from({ length: field[0] }, (_, i) => Math.floor(field[1] / 256 ** i));
    }),
  );
}

/** Does what `pack` does, with the highest byte of each integer first. */
export function packBigEndian(...fields: readonly Field[]): Bytes {
  return pack(...fields.map((field) => (Array.isArray(field) ? pack(field).reverse() : field)));
}

/** A size or a position that a file states is not believed beyond this. So many samples stay exact, also when resampled. */
export const MAX_STATED_COUNT: number = 2 ** 42;

/** An array that a call works on over time becomes empty if the caller transfers its buffer in the meantime. */
export function checkAttached(array: { readonly length: number }, length: number): void {
  if (array.length < length)
    throw new CodecError(
      'invalid-argument',
      'The input was detached or shortened while it was in use. Wait for the call to end before you transfer it.',
    );
}
