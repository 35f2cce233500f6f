// Rebuilds the pixels of a block from its prediction and its residual (section 7.9).

import { Bytes } from '../memory/views';
import { inverseDct, residualRow, setCoefficient } from './idct';

/**
 * Every prediction is the mean of two blocks, which are the same one for a vector of whole pixels, and both grey
 * for an intra block. That leaves nothing to branch on.
 */
@unmanaged
export class Patch {
  target: Bytes;
  near: Bytes;
  far: Bytes;
  up: i32;

  /** Adds the coefficients that were set, whose `places` are 0 if there is none but `dc`. */
  @inline
  add(dc: i32, places: i32): void {
    if (places !== 0) {
      setCoefficient(0, dc);
      inverseDct(places);
    }
    const up = this.up;
    const target = this.target;
    const near = this.near;
    const far = this.far;
    if (places !== 0) {
      addRows(target, near, far, 0, up, residualRow(0), residualRow(1));
      addRows(target, near, far, 2 * up, up, residualRow(2), residualRow(3));
      addRows(target, near, far, 4 * up, up, residualRow(4), residualRow(5));
      addRows(target, near, far, 6 * up, up, residualRow(6), residualRow(7));
      return;
    }
    // A flat block is rounded in a way of its own.
    const level = i16x8.splat(i16((dc + 15) >> 5));
    addRows(target, near, far, 0, up, level, level);
    addRows(target, near, far, 2 * up, up, level, level);
    addRows(target, near, far, 4 * up, up, level, level);
    addRows(target, near, far, 6 * up, up, level, level);
  }
}

/** Eight 16-bit pixels. */
export function meanRow(near: Bytes, far: Bytes, offset: i32): v128 {
  const sum = i16x8.add(v128.load8x8_u(near.from(offset).address), v128.load8x8_u(far.from(offset).address));
  return i16x8.shr_u(sum, 1);
}

function addRows(
  target: Bytes,
  near: Bytes,
  far: Bytes,
  offset: i32,
  up: i32,
  lower: v128,
  upper: v128,
): void {
  const pixels = i8x16.narrow_i16x8_u(
    i16x8.add_sat_s(meanRow(near, far, offset), lower),
    i16x8.add_sat_s(meanRow(near, far, offset + up), upper),
  );
  v128.store64_lane(target.from(offset).address, pixels, 0);
  v128.store64_lane(target.from(offset + up).address, pixels, 1);
}

export const patch = changetype<Patch>(memory.data(16, 16));
