import { closeSync, openSync, readSync } from 'node:fs';
import { CodecError } from '../../bindings/error.js';
import { concat } from '../core/bytes.js';
import { MAX_TAG_BYTES } from '../metadata/tags.js';
import { ioError } from './io-error.js';

/** Reads a picture. A file that is too large for a tag, or has no end, is refused. */
export function readPictureFile(path: string | URL): Uint8Array {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const parts: Uint8Array[] = [];
    const buffer = new Uint8Array(1 << 16);
    for (let total = 0; total <= MAX_TAG_BYTES; ) {
      const length = readSync(file, buffer);
      if (length === 0) return concat(parts);
      parts.push(buffer.slice(0, length));
      total += length;
    }
    throw new CodecError('limit', `The picture ${path} has more than ${MAX_TAG_BYTES} bytes.`);
  } catch (cause) {
    throw ioError(`read ${path}`, cause);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
