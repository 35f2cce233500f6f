// What stands for C's integers and pointers in the functions with C names.

import { CodecError } from './error.js';
import { arrayType, isBytes } from './typed-arrays.js';

export type IntPointer = Int32Array | Uint32Array;

/** Where a function puts its error code. It may be left out. */
export type ErrorPointer = IntPointer | null | undefined;

/** The array of the samples' own type, or their little-endian bytes. */
export type Shorts = Int16Array | Uint8Array;
export type Floats = Float32Array | Uint8Array;

/** The elements of `pcm` that hold so many samples of `width` bytes, or 0 if it has not got them. */
export function elementsOf(pcm: Shorts | Floats, width: number, samples: number): number {
  if (!isBytes(pcm) && arrayType(pcm) !== (width === 2 ? 'Int16Array' : 'Float32Array')) return 0;
  const elements = (samples * width) / pcm.BYTES_PER_ELEMENT;
  return elements <= pcm.length ? elements : 0;
}

export function areInts(...values: unknown[]): boolean {
  return values.every((value) => typeof value === 'number' && (value | 0) === value);
}

export function inRange(value: unknown, min: number, max: number): value is number {
  return Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
}

export function isIntPointer(value: unknown): value is IntPointer {
  return /^(Int|Uint)32Array$/.test(arrayType(value) ?? '') && (value as IntPointer).length > 0;
}

export function holdsBytes(bytes: unknown, length: unknown): bytes is Uint8Array {
  return isBytes(bytes) && inRange(length, 0, bytes.length);
}

export function report(error: ErrorPointer, code: number): void {
  if (isIntPointer(error)) error[0] = code;
}

/** Turns a full heap into a C library's code for it. */
export function orIfFull<T>(action: () => T, code: number): T | number {
  try {
    return action();
  } catch (error) {
    if (error instanceof CodecError && error.code === 'limit') return code;
    throw error;
  }
}
