// The residual of a subframe, in partitions of Rice codes (RFC 9639, section 9.2.7).

import { loadBigEndian, reader } from '../entropy/msb-reader';
import { Ints } from '../memory/views';

/** Four codes with a parameter up to this nearly always fit into one window. With a larger one, two are taken. */
const SHORT_PARAMETER = 9;

@unmanaged
class Groups {
  /**
   * Reads codes in groups of `size`, a constant of 2 or 4, without a branch for each. Returns where it stopped, which is
   * near the end or at a group that is too long for the window.
   */
  @inline
  static read(size: i32, codes: Ints, end: Ints, parameter: i32): Ints {
    const unit = 1 << parameter;
    const fixedBits = u64(parameter + 1);
    const mask = (u64(1) << fixedBits) - 1;
    // A group takes no more than 8 bytes, so this keeps the loads near the end of the frame.
    const last = min(
      end.from(-size).address,
      codes.from(size * ((reader.end - reader.position) >> 6)).address,
    );
    // The window holds `count` bits. Those from the byte `next` on are still to come.
    let next = reader.bytes.address + (reader.position >> 3) + 7;
    let count = u64(56 - (reader.position & 7));
    let window = loadBigEndian(next - 7) << u64(reader.position & 7);
    while (codes.address <= last) {
      let left = count;
      // A code is rotated to the bottom of the window, where its closing one and its low bits are taken out.
      let zeros = clz(window);
      window = rotl(window, zeros + fixedBits);
      left -= zeros + fixedBits;
      let low = window & mask;
      window ^= low;
      codes[0] = (i32(zeros) - 1) * unit + i32(low);
      zeros = clz(window);
      window = rotl(window, zeros + fixedBits);
      left -= zeros + fixedBits;
      low = window & mask;
      window ^= low;
      codes[1] = (i32(zeros) - 1) * unit + i32(low);
      if (size === 4) {
        zeros = clz(window);
        window = rotl(window, zeros + fixedBits);
        left -= zeros + fixedBits;
        low = window & mask;
        window ^= low;
        codes[2] = (i32(zeros) - 1) * unit + i32(low);
        zeros = clz(window);
        window = rotl(window, zeros + fixedBits);
        left -= zeros + fixedBits;
        low = window & mask;
        window ^= low;
        codes[3] = (i32(zeros) - 1) * unit + i32(low);
      }
      if (i64(left) < 0) break;
      codes = codes.from(size);
      window |= loadBigEndian(next) >>> left;
      next += usize(left ^ 63) >> 3;
      count = left | 56;
    }
    reader.position = 8 * i32(next - reader.bytes.address) - i32(count);
    return codes;
  }
}

function readRice(codes: Ints, end: Ints, parameter: i32): void {
  while (codes !== end && !reader.overran) {
    codes =
      parameter <= SHORT_PARAMETER
        ? Groups.read(4, codes, end, parameter)
        : Groups.read(2, codes, end, parameter);
    if (codes === end) return;
    const high = reader.unary() << parameter;
    codes[0] = high | reader.read(parameter);
    codes = codes.from(1);
  }
}

function readPlain(codes: Ints, count: i32, bits: i32): void {
  for (let i = 0; i < count; i++) {
    const value = i32(reader.signed(bits));
    codes[i] = (value << 1) ^ (value >> 31);
  }
}

/** Fills the codes from `order` on, each with its sign in the lowest bit. Returns false for damage. */
export function readResidual(codes: Ints, size: i32, order: i32): bool {
  const method = i32(reader.read(2));
  const splits = i32(reader.read(4));
  const length = size >> splits;
  if (method > 1 || length << splits !== size || length < order) return false;
  for (let start = order, end = length; end <= size && !reader.overran; start = end, end += length) {
    const parameter = i32(reader.read(4 + method));
    if (parameter !== (16 << method) - 1) readRice(codes.from(start), codes.from(end), parameter);
    else readPlain(codes.from(start), end - start, i32(reader.read(5)));
  }
  return true;
}
