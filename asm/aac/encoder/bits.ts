// Writes the bits of a raw data block, highest first. The block may grow beyond its limit, and is then written anew.

import { Bytes } from '../../memory/views';

/** Six channels whose lines all have the longest escapes, with room for all else. */
const MAX_BYTES = 6 * 4608;

export const block = changetype<Bytes>(memory.data(MAX_BYTES, 16));

let position = 0;
let recent: u64 = 0;

export function startBlock(): void {
  position = 0;
}

export function bitsWritten(): i32 {
  return position;
}

/** Writes from 1 to 32 bits; `value` has none above them. The unfinished byte is filled up with zeros. */
export function write(value: i32, count: i32): void {
  recent = (recent << u64(count)) | u64(u32(value));
  store<u64>(block.from(position >> 3).address, bswap(recent << u64(64 - count - (position & 7))));
  position += count;
}

export function writeFlag(flag: bool): void {
  write(i32(flag), 1);
}
