// The memory of the state that is being set up. A header gets what it asks for only if that fits, and no
// loop of the set-up runs longer than the header is or than the memory it fills.

import { aligned } from './views';

@unmanaged
class Arena {
  top: usize;
  end: usize;
  /** Whether the set-up failed for want of room. */
  full: bool;

  start(memory: usize, bytes: usize): void {
    this.top = memory;
    this.end = memory + (bytes & ~15);
    this.full = false;
  }

  has(bytes: i64): bool {
    if (bytes > i64(this.end - this.top)) this.full = true;
    return !this.full;
  }

  /** Uncleared memory, of which `has` has made sure. */
  take<T>(bytes: i32): T {
    const memory = this.top;
    this.top += aligned(bytes);
    return changetype<T>(memory);
  }
}

export const arena = changetype<Arena>(memory.data(16, 16));
