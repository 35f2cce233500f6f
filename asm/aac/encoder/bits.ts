// Writes the bits of a raw data block, highest first. The block may grow beyond its limit, and is then written anew.

import { writer } from '../../entropy/msb-writer';
import { Bytes } from '../../memory/views';

/** Six channels whose lines all have the longest escapes, with room for all else. */
const MAX_BYTES = 6 * 4608;

export const block = changetype<Bytes>(memory.data(MAX_BYTES, 16));

export function startBlock(): void {
  writer.start(block);
}

export function bitsWritten(): i32 {
  return writer.bitsSince(block);
}

/** Writes from 1 to 32 bits. The unfinished byte is filled up with zeros. */
export function write(value: i32, count: i32): void {
  writer.write(value, count);
}

export function writeFlag(flag: bool): void {
  write(i32(flag), 1);
}
