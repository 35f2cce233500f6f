// Bits, highest first, with a 64-bit look ahead. The bytes have spare room after their end, and a reader
// that overruns them stays near it, so the loops need no check of their own.

import { Bytes } from '../memory/views';

/** Eight bytes, the first at the top. Wasm can swap bytes only in a vector. */
export function loadBigEndian(address: usize): u64 {
  const word = v128.load64_zero(address);
  return i64x2.extract_lane(
    v128.shuffle<u8>(word, word, 7, 6, 5, 4, 3, 2, 1, 0, 8, 9, 10, 11, 12, 13, 14, 15),
    0,
  );
}

@unmanaged
export class Reader {
  bytes: Bytes;
  position: i32;
  end: i32;

  @inline
  get overran(): bool {
    return this.position > this.end;
  }

  /** At least 57 bits from `position` on, at the top. */
  @inline
  peek(position: i32): u64 {
    return loadBigEndian(this.bytes.from(min(position, this.end) >> 3).address) << u64(position & 7);
  }

  /** Up to 32 bits. */
  @inline
  read(count: i32): u32 {
    const value = (this.peek(this.position) >>> 1) >>> u64(63 - count);
    this.position += count;
    return u32(value);
  }

  /** Up to 33 bits. */
  @inline
  signed(count: i32): i64 {
    const value = count === 0 ? 0 : i64(this.peek(this.position)) >> i64(64 - count);
    this.position += count;
    return value;
  }

  /** The zeros before the next one. */
  unary(): u32 {
    let count: u32 = 0;
    while (!this.overran) {
      const zeros = min(i32(clz(this.peek(this.position))), 56);
      count += zeros;
      this.position += zeros + i32(zeros < 56);
      if (zeros < 56) break;
    }
    return count;
  }
}

export const reader = changetype<Reader>(memory.data(16, 16));
