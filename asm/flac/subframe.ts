// One channel of a frame (RFC 9639, section 9.2).

import { reader } from '../entropy/msb-reader';
import { Ints, View } from '../memory/views';
import { readResidual } from './residual';

export type Doubles = View<f64>;

export const MAX_ORDER = 32;
/** The most samples of a channel in a frame, with room for whole vectors. */
const ROOM = 65536 + 4;
export const SUBFRAME_BYTES = 16 + 4 * MAX_ORDER + (4 + 8) * ROOM;

/** The fixed predictors of orders 0 to 4, the newest sample first. */
const FIXED = changetype<Ints>(
  memory.data<i32>([0, 0, 0, 0, 1, 0, 0, 0, 2, -1, 0, 0, 3, -3, 1, 0, 4, -6, 4, -1]),
);

/** Its samples are the residual from `order` on, until the prediction is added to that. */
@unmanaged
export class Subframe {
  /** The low bits that are always 0, and were left out. */
  wasted: i32;
  /** This is 0 if the samples need no prediction. */
  order: i32;
  /** The bits of a coefficient's fraction. */
  shift: i32;
  /** Whether the samples are `doubles`, as they are in a stream of more than 16 bits. */
  isWide: bool;

  /** The first is that of the newest sample. */
  @inline
  get coefficients(): Ints {
    return changetype<Ints>(this).from(4);
  }

  @inline
  get integers(): Ints {
    return this.coefficients.from(MAX_ORDER);
  }

  @inline
  get doubles(): Doubles {
    return changetype<Doubles>(this.integers.from(ROOM));
  }

  /** Returns false for damage. */
  read(size: i32, bits: i32): bool {
    const type = i32(reader.read(7));
    const wasted = reader.read(1) !== 0 ? reader.unary() + 1 : 0;
    if (type > 63 || wasted >= u32(bits)) return false;
    bits -= wasted;
    this.wasted = wasted;
    this.order = 0;
    if (type > 1) return this.readPredicted(size, bits, type);
    if (type === 0) for (let i = 0, value = reader.signed(bits); i < size; i++) this.setSample(i, value);
    else for (let i = 0; i < size; i++) this.setSample(i, reader.signed(bits));
    return true;
  }

  @inline
  setSample(i: i32, value: i64): void {
    if (this.isWide) this.doubles[i] = f64(value);
    else this.integers[i] = i32(value);
  }

  readPredicted(size: i32, bits: i32, type: i32): bool {
    const order = type >= 32 ? type - 31 : type - 8;
    if (type < 8 || (type > 12 && type < 32) || order > size) return false;
    this.order = order;
    this.shift = 0;
    for (let i = 0; i < order; i++) this.setSample(i, reader.signed(bits));
    if (type >= 32) {
      const precision = i32(reader.read(4)) + 1;
      this.shift = i32(reader.signed(5));
      if (precision === 16 || this.shift < 0) return false;
      for (let k = 0; k < order; k++) this.coefficients[k] = i32(reader.signed(precision));
    } else this.coefficients.copy(FIXED.from(4 * order), order);
    if (!readResidual(this.integers, size, order)) return false;
    this.unfold(size);
    return true;
  }

  /** The lowest bit of a code is its sign. */
  unfold(size: i32): void {
    const codes = this.integers;
    const doubles = this.doubles;
    for (let i = this.order, isWide = this.isWide; i < size; i += 4) {
      const value = unfoldSigns(codes.vec(i));
      if (isWide) {
        doubles.setVec(i, f64x2.convert_low_i32x4_s(value));
        doubles.setVec(i + 2, f64x2.convert_low_i32x4_s(v128.shuffle<i64>(value, value, 1, 1)));
      } else codes.setVec(i, value);
    }
  }
}

function unfoldSigns(code: v128): v128 {
  return v128.xor(i32x4.shr_u(code, 1), i32x4.shr_s(i32x4.shl(code, 31), 31));
}
