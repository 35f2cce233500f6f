// The arithmetic decoder of LC3 and LC3plus. One division finds the slot, and a table its symbol.
//
// It reads a reversed copy of the frame from the top down, so that a little-endian load gives the
// next bytes in big-endian order. The copy is there anyway: the raw bits run the other way.

import { Bytes } from '../memory/views';
import { codeLength, intervalOf, PRECISION, renormalisation, symbolAt } from './arithmetic-model';

/** Appends to `low` the top `shift` bits of the three bytes below `next`. */
export function shiftIn(low: u32, next: Bytes, shift: u32): u32 {
  return u32((((u64(low) << 32) | u64(load<u32>(next.address - 4))) << u64(shift)) >>> 32);
}

@unmanaged
export class ArithmeticDecoder {
  /** The code less the start of the current interval. */
  low: u32;
  range: u32;
  /** Just above the next byte to read. */
  next: Bytes;
  private first: Bytes;

  /** `end` is the end of the reversed frame. */
  start(end: Bytes): void {
    this.low = shiftIn(0, end, 24);
    this.range = 0xffffff;
    this.next = end.from(-3);
    this.first = this.next;
  }

  /** The next symbol, or -1 where the code lies outside every interval. */
  decode(model: i32): i32 {
    const unit = this.range >>> PRECISION;
    const slot = this.low / unit;
    if (slot >>> PRECISION !== 0) return -1;
    const symbol = symbolAt(model, slot);
    const interval = intervalOf(model, symbol);
    const range = unit * interval.width;
    const shift = renormalisation(range);
    this.low = shiftIn(this.low - unit * interval.start, this.next, shift);
    this.range = range << shift;
    this.next = this.next.from(-i32(shift >>> 3));
    return symbol;
  }

  get length(): i32 {
    return codeLength(i32(this.first.address - this.next.address), this.range);
  }
}
