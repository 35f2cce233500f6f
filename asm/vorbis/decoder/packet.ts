// The bits of the packet in hand. Reading past its end gives anything, so callers ask `overran` before they act.

import { peekBits } from '../../entropy/bits';
import { Bytes } from '../../memory/views';

@unmanaged
class Packet {
  bytes: Bytes;
  position: i32;
  end: i32;

  @inline
  start(bytes: Bytes, length: i32): void {
    this.bytes = bytes;
    this.position = 0;
    this.end = 8 * length;
  }

  @inline
  get overran(): bool {
    return this.position > this.end;
  }

  @inline
  get left(): i32 {
    return this.end - this.position;
  }

  /** Gives up on the rest. */
  @inline
  abandon(): void {
    this.position = this.end + 1;
  }

  @inline
  peek(): u64 {
    return peekBits(this.bytes, min(this.position, this.end));
  }

  /** Up to 32 bits. */
  @inline
  read(count: i32): i32 {
    const value = i32(this.peek() & ((u64(1) << count) - 1));
    this.position += count;
    return value;
  }

  @inline
  flag(): bool {
    return this.read(1) !== 0;
  }
}

export const packet = changetype<Packet>(memory.data(16, 16));

/** The bits that `value` takes: the specification's ilog. */
export function bitsOf(value: i32): i32 {
  return 32 - clz(value);
}
