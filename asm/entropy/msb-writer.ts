// Writes bits, highest first. Each write stores eight bytes, so the output needs that much spare room.

import { Bytes } from '../memory/views';

/** The most bits of one write. With the seven that may be waiting, they fit a word. */
export const MAX_WRITE = 56;

/** Stores the lowest `count` bits of a word, the highest first. Wasm can swap bytes only in a vector. */
export function storeBits(address: usize, bits: u64, count: u64): void {
  const word = i64x2.splat(bits << (0 - count));
  const swapped = v128.shuffle<u8>(word, word, 7, 6, 5, 4, 3, 2, 1, 0, 8, 9, 10, 11, 12, 13, 14, 15);
  v128.store64_lane(address, swapped, 0);
}

@unmanaged
export class Writer {
  /** The lowest `count` bits belong to the byte at `address`, which is not full yet. */
  bits: u64;
  count: u64;
  address: usize;

  start(bytes: Bytes): void {
    this.address = bytes.address;
    this.count = 0;
  }

  /** The bits that have been written since `bytes`. */
  @inline
  bitsSince(bytes: Bytes): i32 {
    return 8 * i32(this.address - bytes.address) + i32(this.count);
  }

  /** Goes back to a position that `bitsSince` gave. */
  rewind(bytes: Bytes, position: i32): void {
    this.address = bytes.from(position >> 3).address;
    this.count = position & 7;
    this.bits = u64(bytes[position >> 3]) >> (8 - this.count);
  }

  /** Writes the lowest `length` bits of a value, which are 32 at most. */
  write(value: i32, length: i32): void {
    const count = this.count + u64(length);
    this.bits = (this.bits << u64(length)) | (u64(value) & ((u64(1) << u64(length)) - 1));
    storeBits(this.address, this.bits, count);
    this.address += usize(count >> 3);
    this.count = count & 7;
  }

  /** Fills the last byte with zeros, and returns the bytes that have been written since `bytes`. */
  finish(bytes: Bytes): i32 {
    this.write(0, -i32(this.count) & 7);
    return i32(this.address - bytes.address);
  }
}

export const writer = changetype<Writer>(memory.data(32, 16));
