// What stands for C's integers and pointers in the functions with C names.

import { arrayType, isBytes } from './typed-arrays.js';

export type IntPointer = Int32Array | Uint32Array;

/** Where a function puts its error code. It may be left out. */
export type ErrorPointer = IntPointer | null | undefined;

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
