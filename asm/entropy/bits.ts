// Raw bits, least significant first. Both directions touch eight bytes at a time, so their buffers
// need eight spare bytes at the end.

import { Bytes } from '../memory/views';

/** At least 57 bits, starting at bit `position`. */
export function peekBits(bytes: Bytes, position: i32): u64 {
  return load<u64>(bytes.from(position >> 3).address) >>> u64(position & 7);
}

@unmanaged
export class BitReader {
  bytes: Bytes;
  position: i32;

  @inline
  start(bytes: Bytes): void {
    this.bytes = bytes;
    this.position = 0;
  }

  /** Up to 31 bits. */
  @inline
  read(count: i32): i32 {
    const value = i32(peekBits(this.bytes, this.position)) & ((1 << count) - 1);
    this.position += count;
    return value;
  }
}

@unmanaged
export class BitWriter {
  bytes: Bytes;
  position: i32;
  /** The bits of the unfinished byte. */
  private pending: u64;

  @inline
  start(bytes: Bytes): void {
    this.bytes = bytes;
    this.position = 0;
    this.pending = 0;
  }

  /** Goes on after `position` bits, above which their last byte has zeros. */
  @inline
  resume(bytes: Bytes, position: i32): void {
    this.bytes = bytes;
    this.position = position;
    this.pending = bytes[position >> 3];
  }

  /** Up to 56 bits; `value` has none above them. The unfinished byte is filled up with zeros. */
  @inline
  write(value: u64, count: i32): void {
    const position = this.position;
    const word = this.pending | (value << u64(position & 7));
    store<u64>(this.bytes.from(position >> 3).address, word);
    this.pending = word >>> u64(((position & 7) + count) & ~7);
    this.position = position + count;
  }
}

/** Copies `count` bytes in the opposite order. */
export function reverseBytes(source: Bytes, count: i32, target: Bytes): void {
  let i = 0;
  for (; i + 16 <= count; i += 16) {
    const x = source.vec(count - 16 - i);
    target.setVec(i, i8x16.swizzle(x, i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)));
  }
  for (; i < count; i++) target[i] = source[count - 1 - i];
}
