// Writes the residual of a channel in a Golomb code whose parameter follows the mean size of the values before, with
// runs of zeros where that mean is small.

import { storeBits, writer } from '../../entropy/msb-writer';
import { Ints } from '../../memory/views';
import { ESCAPE, LARGE, RUN_MEAN, runParameter } from '../golomb';

/** Apple's settings, which src/codecs/alac/encoder.ts states in the stream's config. Means count in 1/512. */
const MEAN_RATE: u32 = 40;
const FIRST_MEAN: u32 = 10;
const MAX_PARAMETER = 14;

/** Returns a code above the eight bits of its length. The divisor is 2^k - 1, and the remainder 0 takes a bit less. */
function codeOf(value: u32, k: u32, escapeBits: u32): u64 {
  const divisor = (u32(1) << k) - 1;
  const ones = value / divisor;
  if (ones >= u32(ESCAPE))
    return (((u64((1 << ESCAPE) - 1) << escapeBits) | u64(value)) << 8) | u64(escapeBits + ESCAPE);
  const remainder = value - ones * divisor;
  const isLong = u32(remainder !== 0);
  const code = (((u32(1) << ones) - 1) << (k + isLong)) | (remainder + isLong);
  return (u64(code) << 8) | u64(ones + k + isLong);
}

/**
 * Takes folded values of up to `escapeBits`. Returns false for a run that ends in the one value after which Apple's
 * decoder and ffmpeg's go on with different means.
 */
export function writeResidual(residual: Ints, size: i32, escapeBits: i32): bool {
  let bits = writer.bits;
  let count = writer.count;
  let address = writer.address;
  let mean = FIRST_MEAN;
  let afterRun: u32 = 0;
  for (let i = 0; i < size; ) {
    const value = u32(residual[i++]);
    let code = codeOf(value - afterRun, min(31 - clz((mean >>> 9) + 3), MAX_PARAMETER), escapeBits);
    mean += MEAN_RATE * value - ((MEAN_RATE * mean) >>> 9);
    if (value > LARGE) {
      if (value - afterRun === LARGE) return false;
      mean = LARGE;
    }
    afterRun = 0;
    if (mean < RUN_MEAN && i < size) {
      const start = i;
      while (i < size && residual[i] === 0) i++;
      const run = codeOf(i - start, runParameter(mean), 16);
      code = ((code >> 8) << (8 + (run & 255))) + run + (code & 255);
      afterRun = 1;
      mean = 0;
    }
    bits = (bits << (code & 255)) | (code >> 8);
    count += code & 255;
    storeBits(address, bits, count);
    address += usize(count >> 3);
    count &= 7;
  }
  writer.bits = bits;
  writer.count = count;
  writer.address = address;
  return true;
}
