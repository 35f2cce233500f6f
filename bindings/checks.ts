// Argument checks. Each returns the value with its type, or throws a message that says what would work.

import { wrongArgument } from './error.js';
import { asBytes, isBytes, isFloats } from './typed-arrays.js';

export const MAX_CHANNELS = 1024;

/** "a, b or c" */
export function listOf(values: readonly unknown[]): string {
  const words = values.map((value) => (typeof value === 'string' ? `'${value}'` : String(value)));
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words.join('');
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw wrongArgument(name, `an integer from ${min} to ${max}`, value);
}

export function checkNumber(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw wrongArgument(name, `a number from ${min} to ${max}`, value);
}

export function checkChoice<T>(name: string, value: unknown, choices: readonly T[], context = ''): T {
  if (choices.includes(value as T)) return value as T;
  throw wrongArgument(name, `${listOf(choices)}${context}`, value);
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw wrongArgument(name, 'true or false', value);
}

/** Takes any `BytesLike`, so callers have to go on with the result. A `Uint8Array` is returned as it is. */
export function checkBytes(name: string, value: unknown): Uint8Array {
  const bytes = asBytes(value);
  if (bytes) return bytes;
  throw wrongArgument(name, 'a Uint8Array, DataView or ArrayBuffer', value);
}

/** For an array that is written to, or that the caller's object goes on holding. */
export function checkByteArray(name: string, value: unknown): Uint8Array {
  if (isBytes(value)) return value;
  throw wrongArgument(name, 'a Uint8Array', value);
}

export function checkPlanes(planes: unknown, name = 'channelData'): Float32Array[] {
  if (!Array.isArray(planes) || planes.length < 1 || planes.length > MAX_CHANNELS) {
    throw wrongArgument(name, `an array of 1 to ${MAX_CHANNELS} Float32Array`, planes);
  }
  for (const [index, plane] of planes.entries()) {
    if (isFloats(plane) && plane.length === planes[0].length) continue;
    throw wrongArgument(
      `${name}[${index}]`,
      `a Float32Array${index > 0 ? ` of length ${planes[0].length}` : ''}`,
      plane,
    );
  }
  return planes;
}
