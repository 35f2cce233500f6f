// Reads a frame whose middle was moved to its front (see reordering.ts), and stops short of damage.
//
// The code and the raw bits each have a reversed copy of their own, as long as it is unknown where the
// block belongs. Once that shows, both get the frame in its true order.

import { reverseBytes } from '../entropy/bits';
import { CODE_MARGIN, reversedFrame } from '../lc3/bitstream';
import { Bytes } from '../memory/views';
import { Payload } from './payload';

const reversedCode = changetype<Bytes>(memory.data(CODE_MARGIN + 640, 16)).from(CODE_MARGIN);

@unmanaged
export class FragileBlock {
  /** The lines that were read before the damage, or -1 if it has not been reached. */
  soundLines: i32;
  private payload: Payload;
  /** The bytes outside the block. */
  private outer: i32;
  /** Where in the frame the block starts, or -1 while that is unknown. */
  private start: i32;
  /** The end of the reversed code. */
  private top: usize;
  /** So many touched bytes call for a closer look. */
  private alarm: i32;
  private lastPair: i32;

  /** `reversedFrame` holds the payload, of which `sideBits` have been read. Returns the end of the reversed code. */
  open(payload: Payload, sideBits: i32): Bytes {
    this.payload = payload;
    this.outer = payload.bytes - payload.fragileBytes;
    this.alarm = this.outer;
    this.start = -1;
    this.soundLines = -1;
    this.top = reversedCode.from(payload.bytes).address;
    // TNS takes no raw bits, so if it reaches the block at all, that is as late as can be.
    this.arrange(max(this.outer - ((sideBits + 7) >> 3), 0));
    return changetype<Bytes>(this.top);
  }

  /** Asked for each symbol of `pair`, before `fetched` bytes of code below `next` are taken, and raw bits from `position`. */
  @inline
  stopsAt(pair: i32, next: Bytes, fetched: i32, position: i32): bool {
    const taken = i32(this.top - next.address);
    const rawBytes = (position + 7) >> 3;
    return taken + fetched + rawBytes >= this.alarm ? this.inspect(pair, taken, rawBytes) : false;
  }

  /** After the last symbol. Returns how many of the `spareBits` can be trusted. */
  close(next: Bytes, position: i32, spareBits: i32): i32 {
    if (this.start < 0) this.place(min(i32(this.top - next.address), this.outer));
    if (!this.payload.isDamaged) return spareBits;
    if (this.tookDamagedRawBits((position + 7) >> 3)) this.soundLines = 2 * this.lastPair;
    return min(spareBits, max(8 * (this.payload.bytes - this.start - this.payload.damageEnd) - position, 0));
  }

  private inspect(pair: i32, taken: i32, rawBytes: i32): bool {
    if (this.start < 0) this.place(max(this.outer - rawBytes, 0));
    if (!this.payload.isDamaged) this.alarm = i32.MAX_VALUE;
    else if (this.tookDamagedRawBits(rawBytes)) this.soundLines = 2 * this.lastPair;
    else if (taken - this.start > this.payload.damageStart) this.soundLines = 2 * pair;
    this.lastPair = pair;
    return this.soundLines >= 0;
  }

  /** Wrong raw bits do not derail the code, so ETSI's decoder goes two bytes into the damage. */
  private tookDamagedRawBits(rawBytes: i32): bool {
    const lowest = this.payload.bytes - rawBytes - this.start;
    return lowest < min(this.payload.damageEnd - 2, this.payload.fragileBytes);
  }

  private place(start: i32): void {
    this.start = start;
    this.arrange(start);
    reversedFrame.copy(reversedCode, this.payload.bytes);
  }

  private arrange(start: i32): void {
    const input = this.payload.data;
    const count = this.payload.fragileBytes;
    const after = this.outer - start;
    reversedCode.copy(reversedFrame, after);
    reverseBytes(input, count, reversedCode.from(after));
    reverseBytes(input.from(count), start, reversedCode.from(after + count));
  }
}

export const fragileBlock = changetype<FragileBlock>(memory.data(32, 16));
