// The residual of a channel. It has a Golomb code whose parameter follows the mean size of the values before, and runs
// of zeros where that mean is small.

import { loadBigEndian, reader } from '../../entropy/msb-reader';
import { Ints } from '../../memory/views';
import { ESCAPE, LARGE, RUN_MEAN, runParameter } from '../golomb';

/** A divisor of 2^k - 1 leaves one remainder unused, so the remainder 0 takes a bit less than the others. */
function readCode(k: i32, escapeBits: i32): u32 {
  const ones = min(i32(clz(~reader.peek(reader.position))), ESCAPE);
  reader.position += ones;
  if (ones === ESCAPE) return reader.read(escapeBits);
  const remainder = reader.read(k + 1);
  reader.position -= i32(remainder < 2);
  return (ones << k) - ones + max(remainder, 1) - 1;
}

/** The lowest bit of a value is its sign. `size` is rounded up to whole vectors. */
function unfold(residual: Ints, size: i32): void {
  for (let i = 0; i < size; i += 4) {
    const value = residual.vec(i);
    residual.setVec(i, v128.xor(i32x4.shr_u(value, 1), i32x4.shr_s(i32x4.shl(value, 31), 31)));
  }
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

  /** So many means from `RUN_MEAN` on give a parameter that is not capped, and whose values are never `LARGE`. */
  @inline
  get usualMeans(): u32 {
    return max((((2 << min(this.maxParameter, 12)) - 3) << 9) - i32(RUN_MEAN), 0);
  }

  /** Returns false for damage. */
  read(residual: Ints, size: i32): bool {
    const end = residual.from(size);
    let afterRun: u32 = 0;
    while (residual.address < end.address && !reader.overran) {
      const start = residual;
      if (afterRun === 0) residual = this.readUsual(residual, end);
      if (residual === start) {
        const code = readCode(this.parameter, this.escapeBits);
        const value = code + afterRun;
        const isLarge = (this.comparesValue ? value : code) > LARGE;
        this.mean = isLarge ? LARGE : this.mean + this.rate * value - ((this.rate * this.mean) >>> 9);
        residual[0] = value;
        residual = residual.from(1);
      }
      afterRun = 0;
      if (this.mean >= RUN_MEAN || residual === end) continue;
      const run = i32(readCode(runParameter(this.mean), 16));
      if (residual.from(run).address > end.address) return false;
      if (run > 0) residual.clear(run);
      residual = residual.from(run);
      afterRun = u32(run < 0xffff);
      this.mean = 0;
    }
    unfold(end.from(-size), size);
    return !reader.overran;
  }

  /**
   * Reads values without a branch until something rare comes: an escape, a run, or a very large mean. Returns where it
   * stopped. It leaves the signs folded, and may stop early near the end of the packet.
   */
  readUsual(residual: Ints, end: Ints): Ints {
    const rate = this.rate;
    const span = this.usualMeans;
    const bytes = reader.bytes.address;
    const last = min(end.address, residual.from(((reader.end - reader.position) >> 5) + 8).address);
    let position = u64(reader.position);
    let mean = this.mean;
    let window = reader.peek(reader.position);
    while (mean - RUN_MEAN < span) {
      // The next window is loaded from this code's start, so that the load does not wait for the code's length.
      const ahead = loadBigEndian(bytes + usize(position >>> 3)) << (position & 7);
      const ones = clz(~window);
      if (ones >= u64(ESCAPE)) break;
      const k = 54 - clz(u64(mean + 1536));
      const remainder = (window << ones) >>> ~k;
      const value = u32((ones << k) - ones + remainder) - u32(remainder !== 0);
      const length = ones + k + u64(remainder > 1);
      position += length;
      window = ahead << length;
      mean += rate * value - ((rate * mean) >>> 9);
      residual[0] = value;
      residual = residual.from(1);
      if (residual.address === last) break;
    }
    this.mean = mean;
    reader.position = i32(position);
    return residual;
  }
}

export const residualReader = changetype<ResidualReader>(memory.data(32, 16));
