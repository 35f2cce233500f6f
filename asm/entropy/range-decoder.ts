// The range decoder of Opus (RFC 6716, section 4.1) and of CELT before it. Which symbol comes, and
// whether a byte is due, cannot be predicted, so neither is a branch.

import { Bytes } from '../memory/views';

const BOTTOM: u32 = 1 << 23;

/** Has the layout of libopus's `ec_dec`, which goes on from where this stops. */
@unmanaged
export class RangeDecoder {
  private bytes: Bytes;
  private length: u32;
  endOffset: u32;
  endWindow: u32;
  endBits: i32;
  totalBits: i32;
  private offset: u32;
  range: u32;
  /** How far the code lies below the top of the range. */
  private value: u32;
  scale: u32;
  /** The last byte, whose lowest bit has not been used. */
  private remainder: u32;

  start(bytes: Bytes, length: u32): void {
    this.bytes = bytes;
    this.length = length;
    this.offset = min(length, 1);
    this.remainder = length > 0 ? bytes[0] : 0;
    this.endOffset = this.endWindow = this.endBits = 0;
    this.totalBits = 9;
    this.narrow(128, 127 - (this.remainder >> 1));
  }

  /** Takes the new range and value, and shifts a byte in if one is due. Past the end, bytes are 0. */
  @inline
  private narrow(range: u32, value: u32): void {
    do {
      const due = u32(range <= BOTTOM);
      const present = u32(this.offset < this.length);
      const byte = u32(this.bytes[this.offset]) & -present;
      const incoming = ~(((this.remainder << 8) | byte) >> 1) & 255 & -due;
      range <<= 8 * due;
      value = ((value << (8 * due)) + incoming) & 0x7fffffff;
      this.remainder = select(byte, this.remainder, due);
      this.offset += due & present;
      this.totalBits += 8 * due;
    } while (range <= BOTTOM);
    this.range = range;
    this.value = value;
  }

  /** `table` has, for each symbol, the share of the range that lies after it, in 2^-`bits`. It ends in 0. */
  @inline
  decode(table: Bytes, bits: u32): i32 {
    const unit = this.range >> bits;
    const units = i32x4.splat(unit);
    const value = i32x4.splat(this.value);
    let symbol = 0;
    for (let start = 0; symbol === start; start += 8) {
      const shares = v128.load8x8_u(table.from(start).address);
      const low = i32x4.gt_s(i32x4.mul(units, i32x4.extend_low_i16x8_u(shares)), value);
      const high = i32x4.gt_s(i32x4.mul(units, i32x4.extend_high_i16x8_u(shares)), value);
      symbol += ctz(~(i32x4.bitmask(low) | (i32x4.bitmask(high) << 4)));
    }
    const bottom = unit * table[symbol];
    this.narrow(select(unit * table[symbol - 1], this.range, symbol) - bottom, this.value - bottom);
    return symbol;
  }

  /** The same for a table of `share` and 0, in 256ths. */
  @inline
  decodeBit(share: u32): i32 {
    return this.split((this.range >> 8) * share);
  }

  @inline
  private split(split: u32): i32 {
    const one = this.value < split;
    this.narrow(select(split, this.range - split, one), this.value - select<u32>(0, split, one));
    return i32(one);
  }

  /** Where the code lies among `total` equal parts. `take` has to follow. */
  locate(total: u32): u32 {
    this.scale = this.range / total;
    return total - min(this.value / this.scale + 1, total);
  }

  take(low: u32, high: u32, total: u32): void {
    const above = this.scale * (total - high);
    this.narrow(select(this.scale * (high - low), this.range - above, low), this.value - above);
  }

  /** A bit that is 1 with the probability `share` / 2^16. */
  decodeRareBit(share: u32): i32 {
    return this.split((this.range >> 16) * share);
  }

  /** Up to eight bits from the end of the packet, the lowest first. */
  decodeRaw(count: i32): u32 {
    if (this.endBits < count) {
      if (this.endOffset++ < this.length)
        this.endWindow |= u32(this.bytes[this.length - this.endOffset]) << this.endBits;
      this.endBits += 8;
    }
    const value = this.endWindow & ((1 << count) - 1);
    this.endWindow >>= count;
    this.endBits -= count;
    this.totalBits += count;
    return value;
  }
}
