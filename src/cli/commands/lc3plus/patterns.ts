// Files with a number for each frame, which start over at their end.

import { readFileSync, statSync } from 'node:fs';
import { CodecError } from '../../../../bindings/error.js';
import { viewOf } from '../../../core/bytes.js';
import { G192_BAD_FRAME, G192_GOOD_FRAME } from '../../../formats/signatures.js';
import { ioError } from '../../../node/io-error.js';

export type Pattern = (frame: number) => number;

/** Ten hours of the shortest frames. */
const MAX_BYTES = 2 ** 28;

export function constant(value: number): Pattern {
  return () => value;
}

export function readSmallFile(path: string): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.size <= MAX_BYTES && !stats.isCharacterDevice()) return readFileSync(path);
  } catch (cause) {
    throw ioError(`read ${path}`, cause);
  }
  throw new CodecError('limit', `${path} is too long: the limit is ${MAX_BYTES / 2 ** 20} MB.`);
}

function readNumbers(path: string, size: number): { view: DataView; at(frame: number): number } {
  const bytes = readSmallFile(path);
  if (bytes.length === 0 || bytes.length % size !== 0)
    throw new CodecError(
      'invalid-data',
      `${path} must hold numbers of ${8 * size} bits, but has ${bytes.length} bytes.`,
    );
  return { view: viewOf(bytes), at: (frame) => (frame * size) % bytes.length };
}

export function readSwitchingFile(path: string, unit = 1): Pattern {
  const { view, at } = readNumbers(path, 8);
  return (frame) => Math.trunc(Number(view.getBigInt64(at(frame), true)) / unit);
}

/** It gives 1 for a loss. The file holds zeros for good frames, or the sync words of G.192. */
export function readLossPattern(path: string): Pattern {
  const { view, at } = readNumbers(path, 2);
  const good = [G192_GOOD_FRAME, G192_BAD_FRAME].includes(view.getUint16(0, true)) ? G192_GOOD_FRAME : 0;
  return (frame) => Number(view.getUint16(at(frame), true) !== good);
}
