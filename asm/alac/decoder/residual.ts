// The residual of a channel. It has a Golomb code whose parameter follows the mean size of the values before, and runs
// of zeros where that mean is small.

import { loadBigEndian, reader } from '../../entropy/msb-reader';
import { Ints } from '../../memory/views';

/** So many ones are followed by the plain value. */
const ESCAPE = 9;
/** Below this mean, the length of a run of zeros follows each value. Means count in 1/512. */
const RUN_MEAN: u32 = 128;
/** A value above this sets the mean to this. */
const LARGE: u32 = 0xffff;

/** A divisor of 2^k - 1 leaves one remainder unused, so the remainder 0 takes a bit less than the others. */
function readCode(k: i32, escapeBits: i32): u32 {
  const ones = min(i32(clz(~reader.peek(reader.position))), ESCAPE);
  reader.position += ones;
  if (ones === ESCAPE) return reader.read(escapeBits);
  const remainder = reader.read(k + 1);
  reader.position -= i32(remainder < 2);
  return (ones << k) - ones + max(remainder, 1) - 1;
}

function unfold(value: u32): i32 {
  return i32(value >>> 1) ^ -i32(value & 1);
}

@unmanaged
export class ResidualReader {
  mean: u32;
  rate: u32;
  maxParameter: i32;
  escapeBits: i32;
  /**
   * A value after a run is coded less 1. Apple's encoder compares the coded number with `LARGE`, and ffmpeg's the value,
   * so their streams differ after a run that ends in 32768. This chooses ffmpeg's rule.
   */
  comparesValue: bool;

  @inline
  get parameter(): i32 {
    return min(31 - i32(clz((this.mean >>> 9) + 3)), this.maxParameter);
  }

  /** Returns false for damage. */
  read(residual: Ints, size: i32): bool {
    const end = residual.from(size);
    let afterRun: u32 = 0;
    while (residual.address < end.address && !reader.overran) {
      const start = residual;
      if (afterRun === 0 && this.mean >= RUN_MEAN) residual = this.readSteady(residual, end);
      if (residual === start) {
        const code = readCode(this.parameter, this.escapeBits);
        const value = code + afterRun;
        const isLarge = (this.comparesValue ? value : code) > LARGE;
        this.mean = isLarge ? LARGE : this.mean + this.rate * value - ((this.rate * this.mean) >>> 9);
        residual[0] = unfold(value);
        residual = residual.from(1);
      }
      afterRun = 0;
      if (this.mean >= RUN_MEAN || residual === end) continue;
      const run = i32(readCode(i32(clz(this.mean) - 24 + ((this.mean + 16) >>> 6)), 16));
      if (residual.from(run).address > end.address) return false;
      if (run > 0) residual.clear(run);
      residual = residual.from(run);
      afterRun = u32(run < 0xffff);
      this.mean = 0;
    }
    return !reader.overran;
  }

  /**
   * Reads values for as long as the parameter stays and nothing rare comes, and returns where it stopped. With a fixed
   * parameter, a code does not have to wait for the mean of the one before it.
   */
  readSteady(residual: Ints, end: Ints): Ints {
    const k = this.parameter;
    const rate = this.rate;
    const lowest = k === 1 ? RUN_MEAN : ((1 << k) - 3) << 9;
    const span = (k === this.maxParameter ? u32.MAX_VALUE : ((2 << k) - 3) << 9) - lowest;
    const divisor: u32 = (1 << k) - 1;
    const last = reader.bytes.address + (reader.end >> 3);
    let mean = this.mean;
    // The window holds `count` bits, inverted so that the ones can be counted. Those from `next` on are still to come.
    let next = reader.bytes.address + (reader.position >> 3) + 7;
    let count = 56 - (reader.position & 7);
    let window = ~loadBigEndian(next - 7) << u64(reader.position & 7);
    do {
      const ones = i32(clz(window));
      const rest = window << u64(ones);
      const remainder = u32(~rest >>> u64(63 - k));
      const value = u32(ones) * divisor + remainder - u32(remainder !== 0);
      if (ones >= ESCAPE || value > LARGE) break;
      const length = k + i32(remainder > 1);
      count -= ones + length;
      window = (rest << u64(length)) | (~loadBigEndian(next) >>> u64(count));
      next += (63 - count) >> 3;
      count |= 56;
      mean += rate * value - ((rate * mean) >>> 9);
      residual[0] = unfold(value);
      residual = residual.from(1);
    } while (mean - lowest < span && residual !== end && next < last);
    this.mean = mean;
    reader.position = 8 * i32(next - reader.bytes.address) - count;
    return residual;
  }
}

export const residualReader = changetype<ResidualReader>(memory.data(32, 16));
