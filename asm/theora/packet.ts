// Theora puts the highest bit first. With the bits of each byte mirrored, the shared reader, writer and code
// tables serve it. Numbers then arrive mirrored, which most tables absorb.

import { peekBits } from '../entropy/bits';
import { Bytes } from '../memory/views';

const MIRRORED = changetype<Bytes>(memory.data(256, 16));

/** Works in place, on whole vectors. */
export function mirrorBytes(bytes: Bytes, count: i32): void {
  const nibbles = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const raised = i8x16.shl(nibbles, 4);
  const low = i8x16.splat(15);
  for (let i = 0; i < count; i += 16) {
    const x = bytes.vec(i);
    const high = v128.and(i16x8.shr_u(x, 4), low);
    bytes.setVec(i, v128.or(i8x16.swizzle(raised, v128.and(x, low)), i8x16.swizzle(nibbles, high)));
  }
}

/** The lowest `count` bits, of 16 at most, in the opposite order. */
export function mirror(value: i32, count: i32): i32 {
  return ((i32(MIRRORED[value & 255]) << 8) | i32(MIRRORED[(value >> 8) & 255])) >> (16 - count);
}

for (let byte = 0; byte < 256; byte++) MIRRORED[byte] = u8(byte);
mirrorBytes(MIRRORED, 256);

/** A packet with 32 spare bytes after its end. A reader that overruns it stays there, and is checked later. */
@unmanaged
class Packet {
  bytes: Bytes;
  position: i32;
  end: i32;

  start(bytes: Bytes, length: i32): void {
    mirrorBytes(bytes, length);
    bytes.setVec(length, i32x4.splat(0));
    this.bytes = bytes;
    this.position = 0;
    this.end = length << 3;
  }

  @inline
  get overran(): bool {
    return this.position > this.end;
  }

  /** The next 32 bits, of which the first is the lowest. */
  @inline
  peek(): i32 {
    return i32(peekBits(this.bytes, min(this.position, this.end)));
  }

  /** Up to 16 bits. */
  read(count: i32): i32 {
    const value = mirror(this.peek(), count);
    this.position += count;
    return value;
  }
}

export const packet = changetype<Packet>(memory.data(16, 16));
