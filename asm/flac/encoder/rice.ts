// The Rice code of a residual, in partitions that each have their own parameter (RFC 9639, section 9.2.7).

import { add, sumLanes, zeros } from '../../dsp/simd';
import { MAX_WRITE, storeBits, writer } from '../../entropy/msb-writer';
import { Bytes, Floats, Ints } from '../../memory/views';

const MAX_PARTITION_ORDER = 6;
const MAX_PARTITIONS = 1 << MAX_PARTITION_ORDER;
/** A larger parameter needs the method that states each in five bits. */
const MAX_SHORT_PARAMETER = 14;
export const RICE_BYTES = 16 + MAX_PARTITIONS;
/** The bits of a residual that cannot be coded. */
export const TOO_LARGE = 1 << 30;

const sums = changetype<Floats>(memory.data(4 * MAX_PARTITIONS, 16));
const trial = changetype<Bytes>(memory.data(MAX_PARTITIONS, 16));

/** Returns false if some value is 2^30 or more. */
function sumPartitions(residual: Ints, partitions: i32, length: i32): bool {
  let all = zeros();
  for (let partition = 0; partition < partitions; partition++, residual = residual.from(length)) {
    let sum = zeros();
    for (let i = 0; i < length; i += 4) {
      all = v128.or(all, residual.vec(i));
      sum = add(sum, f32x4.convert_i32x4_s(residual.vec(i)));
    }
    sums[partition] = sumLanes(sum);
  }
  return !v128.any_true(i32x4.shr_u(all, 30));
}

function writeLong(value: u32, parameter: i32): void {
  for (let left = i32(value >> parameter); left > 0; left -= 32) writer.write(0, min(left, 32));
  writer.write(value | (1 << parameter), parameter + 1);
}

/** Writes two codes at a time, and returns where it stopped: at the last value, or at a pair that is too long. */
function writePairs(values: Ints, last: Ints, parameter: u64): Ints {
  const stop = u64(1) << parameter;
  const mask = stop - 1;
  const least = parameter + 1;
  let bits = writer.bits;
  let count = writer.count;
  let address = writer.address;
  for (; values.address < last.address; values = values.from(2)) {
    const first = u64(u32(values[0]));
    const second = u64(u32(values[1]));
    const secondLength = (second >> parameter) + least;
    const length = (first >> parameter) + least + secondLength;
    if (length > u64(MAX_WRITE)) break;
    bits = (bits << length) | (((first & mask) | stop) << secondLength) | (second & mask) | stop;
    count += length;
    storeBits(address, bits, count);
    address += usize(count >> 3);
    count &= 7;
  }
  writer.bits = bits;
  writer.count = count;
  writer.address = address;
  return values;
}

@unmanaged
export class RiceCode {
  partitionOrder: i32;
  /** The bits that state each parameter: 4 or 5. */
  parameterBits: i32;

  @inline
  get parameters(): Bytes {
    return changetype<Bytes>(this).from(16);
  }

  /**
   * Chooses the partitions and their parameters for a folded residual, whose first `skipped` values are not coded. Returns
   * an estimate of the bits, which is less than half a bit too low for each value, or `TOO_LARGE`.
   */
  choose(residual: Ints, size: i32, skipped: i32, maxOrder: i32): i32 {
    // Partitions are whole vectors, and the first has to hold more than the skipped values.
    let order = max(min(maxOrder, ctz(size) - 2), 0);
    while (order > 0 && size >> order <= skipped) order--;
    if (!sumPartitions(residual, 1 << order, size >> order)) return TOO_LARGE;
    let fewest = f32(TOO_LARGE);
    for (; order >= 0; order--) {
      const partitions = 1 << order;
      let bits: f32 = 6;
      let largest = 0;
      for (let partition = 0; partition < partitions; partition++) {
        const count = f32((size >> order) - (partition === 0 ? skipped : 0));
        // The low bits that a code leaves out of its quotient are half of their range on average.
        const sum = sums[partition] + 0.5 * count;
        const parameter = max((reinterpret<i32>(sum / count) >> 23) - 127, 0);
        bits += count * (f32(parameter) + 0.5) + sum * reinterpret<f32>((127 - parameter) << 23);
        trial[partition] = u8(parameter);
        largest = max(largest, parameter);
      }
      const parameterBits = largest > MAX_SHORT_PARAMETER ? 5 : 4;
      bits += f32(partitions * parameterBits);
      if (bits < fewest) {
        fewest = bits;
        this.partitionOrder = order;
        this.parameterBits = parameterBits;
        for (let i = 0; i < partitions; i += 16) this.parameters.setVec(i, trial.vec(i));
      }
      for (let i = 0; i < partitions >> 1; i++) sums[i] = sums[2 * i] + sums[2 * i + 1];
    }
    return i32(fewest);
  }

  write(residual: Ints, size: i32, skipped: i32): void {
    const order = this.partitionOrder;
    writer.write(((this.parameterBits - 4) << 4) | order, 6);
    let values = residual.from(skipped);
    for (let partition = 0; partition < 1 << order; partition++) {
      const parameter = i32(this.parameters[partition]);
      const last = residual.from((partition + 1) * (size >> order) - 1);
      writer.write(parameter, this.parameterBits);
      for (values = writePairs(values, last, parameter); values.address <= last.address; ) {
        writeLong(values[0], parameter);
        values = writePairs(values.from(1), last, parameter);
      }
    }
  }
}
