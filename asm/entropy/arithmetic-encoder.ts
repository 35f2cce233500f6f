// The arithmetic encoder of LC3 and LC3plus, with a 24-bit range.
//
// The code is the sum of the starts of all chosen intervals. Each start is added to a wide digit for
// the byte position at which it arose, and carries are settled once, at the end. The coding loop
// therefore has no branch.

import { Bytes, View } from '../memory/views';
import { codeLength, intervalOf, PRECISION, renormalisation } from './arithmetic-model';

const MAX_CODE_BYTES = 640;

/** Digit p covers bytes p to p + 2. What is added to one digit stays below the range, so below 2^24. */
const digits = changetype<View<u32>>(memory.data((MAX_CODE_BYTES + 8) * 4, 16)).from(4);

@unmanaged
export class ArithmeticEncoder {
  private range: u32;
  private position: i32;

  start(maxBytes: i32): void {
    this.range = 0xffffff;
    this.position = 0;
    digits.clear(maxBytes + 2);
  }

  /** Codes `symbols[i]` by `models[i]`. The caller has made sure that they fit. */
  encode(models: Bytes, symbols: Bytes, count: i32): void {
    let range = this.range;
    let digit = digits.from(this.position);
    for (let i = 0; i < count; i++) {
      const interval = intervalOf(models[i], symbols[i]);
      const unit = range >>> PRECISION;
      range = unit * interval.width;
      digit[0] += unit * interval.start;
      const shift = renormalisation(range);
      range <<= shift;
      digit = digit.from(shift >>> 3);
    }
    this.range = range;
    this.position = i32(digit.address - digits.address) >> 2;
  }

  get length(): i32 {
    return codeLength(this.position, this.range);
  }

  /**
   * Ends the code with the fewest bits that decode right whatever follows them, and writes it to the
   * start of `output`. The rest of its last byte is left as it is.
   */
  finish(output: Bytes): void {
    const position = this.position;
    const low = (digits[position] + (digits[position - 1] << 8) + (digits[position - 2] << 16)) & 0xffffff;
    let bits = clz(this.range) - 7;
    let free: u32 = 0xffffff >>> bits;
    if (((low + free) | free) >= low + this.range) {
      bits++;
      free >>>= 1;
    }
    digits[position] += ((low + free) & ~free) - low;

    // The code ends in the first or, rarely, the second byte of the newest digit.
    const last = position + i32(bits > 8);
    const kept = u32(output[last]) & (u32(0x7f) >>> ((bits - 1) & 7));
    let carry = (digits[position] >>> 8) + digits[position - 1];
    if (last > position) output[last] = u8(carry);
    for (let p = position; p >= 0; p--) {
      carry = (carry >>> 8) + digits[p - 2];
      output[p] = u8(carry);
    }
    output[last] |= u8(kept);
  }
}
