// The bits of the packet that is being read. Single fields come from the shared reader. The loops over Huffman codes
// read a copy of the packet that runs backwards, in which one load gives the next bits with no swapping of bytes.

import { reverseBytes } from '../../entropy/bits';
import { reader } from '../../entropy/msb-reader';
import { Bytes } from '../../memory/views';

/** A block is at most 768 bytes for each channel. What a packet has beyond this many is not read. */
const MAX_BYTES = 1 << 16;
/** The lines of one channel take less than this, whatever the bits are. So their loops need not look for the end. */
const OVERRUN_BYTES = 4096;

const backwards = memory.data(OVERRUN_BYTES + MAX_BYTES, 16);

export function startReading(bytes: Bytes, length: i32): void {
  length = min(length, MAX_BYTES);
  reader.bytes = bytes;
  reader.position = 0;
  reader.end = 8 * length;
  reverseBytes(bytes, length, changetype<Bytes>(backwards + OVERRUN_BYTES + MAX_BYTES - length));
}

/** At least 57 bits from `position` on, at the top. Those beyond the packet's end are arbitrary. */
export function peek(position: i32): u64 {
  return load<u64>(backwards + OVERRUN_BYTES + MAX_BYTES - 8 - usize(position >>> 3)) << u64(position & 7);
}

/** Reads up to 32 bits. */
export function read(count: i32): i32 {
  const position = reader.position;
  reader.position = position + count;
  return i32((peek(min(position, reader.end)) >>> 1) >>> u64(63 - count));
}

export function readFlag(): bool {
  return read(1) !== 0;
}

export function skip(count: i32): void {
  reader.position += count;
}

export function skipToByte(): void {
  reader.position = (reader.position + 7) & ~7;
}
