// The other side of `RangeDecoder`. Coded symbols grow from the start of a packet, and raw bits from its end. Those
// wait in a buffer of their own, so the packet's length may be chosen late.

import { Bytes } from '../memory/views';
import { BitWriter } from './bits';

const BOTTOM: u32 = 1 << 23;
const TOP: u32 = 1 << 31;

@unmanaged
export class RangeEncoder {
  private bytes: Bytes;
  private capacity: i32;
  private offset: i32;
  private low: u32;
  range: u32;
  totalBits: i32;
  private raw: BitWriter;

  /** `raw` has been started. What does not fit in `capacity` is dropped. */
  start(bytes: Bytes, capacity: i32, raw: BitWriter): void {
    this.bytes = bytes;
    this.capacity = capacity;
    this.offset = 0;
    this.low = 0;
    this.range = TOP;
    this.totalBits = 33;
    this.raw = raw;
  }

  /** Writes the top byte of `low`. A carry goes into the bytes that are already there. */
  private emit(low: u32): void {
    const bytes = this.bytes;
    const offset = min(this.offset, this.capacity);
    for (let i = offset - 1, carry = low >= TOP; carry && i >= 0; i--) {
      carry = bytes[i] === 255;
      bytes[i] += 1;
    }
    if (offset < this.capacity) bytes[offset] = u8(low >> 23);
    this.offset++;
  }

  private narrow(skipped: u32, range: u32): void {
    let low = this.low + skipped;
    for (; range <= BOTTOM; range <<= 8, this.totalBits += 8) {
      this.emit(low);
      low = (low << 8) & (TOP - 1);
    }
    this.low = low;
    this.range = range;
  }

  /** The parts from `low` up to `high`, of `total`. */
  encode(low: u32, high: u32, total: u32): void {
    const unit = this.range / total;
    const skipped = select<u32>(this.range - unit * (total - low), 0, low);
    this.narrow(skipped, this.range - unit * (total - high) - skipped);
  }

  /** A bit that is 1 with the probability `share` / 2^16. */
  encodeRareBit(bit: i32, share: u32): void {
    const split = (this.range >> 16) * share;
    if (bit) this.narrow(this.range - split, split);
    else this.narrow(0, this.range - split);
  }

  @inline
  encodeRaw(value: u32, count: i32): void {
    this.raw.write(value, count);
    this.totalBits += count;
  }

  /** Ends with the fewest bits that decode rightly whatever follows them. The two parts may share a byte. */
  finish(length: i32): void {
    let bits = i32(clz(this.range));
    let mask = (TOP - 1) >> bits;
    if (((this.low + mask) | mask) >= this.low + this.range) {
      bits++;
      mask >>= 1;
    }
    for (let end = (this.low + mask) & ~mask; bits > 0; bits -= 8, end = (end << 8) & (TOP - 1))
      this.emit(end);
    this.bytes.from(this.offset).clear(max(length - this.offset, 0));
    for (let i = min((this.raw.position + 7) >> 3, length) - 1; i >= 0; i--)
      this.bytes[length - 1 - i] |= this.raw.bytes[i];
  }
}
