// The subband samples of a frame. A row is a time slot, with the real parts of its 64 bands and then their imaginary
// parts. A vector holds four neighbouring bands, so that a filter along time needs no shuffle.

import { firstLanes, zeros } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';

export const BANDS = 64;
/** The bands that the core fills. */
export const CORE_BANDS = 32;
export const MAX_SLOTS = 32;
/** The analysis is this many slots ahead of the synthesis, and the last envelope of a frame may reach into them. */
export const SLOTS_AHEAD = 6;
/** The rows before slot 0, which hold what the filters need of the frame before. */
export const SLOTS_BEHIND = 9;

/** Each half of a row has spare lanes after its bands, which stay zero, so that a vector may start at any band. */
const HALF_ROW_BYTES = (BANDS + 8) * 4;
export const ROW_BYTES = 2 * HALF_ROW_BYTES;

/** A place in a matrix, and the four complex samples from there upwards. */
@unmanaged
@final
export class Subbands {
  @inline
  get reals(): Floats {
    return changetype<Floats>(this);
  }

  @inline
  get imaginaries(): Floats {
    return changetype<Floats>(changetype<usize>(this) + HALF_ROW_BYTES);
  }

  @inline
  get re(): v128 {
    return this.reals.vec(0);
  }

  @inline
  get im(): v128 {
    return this.imaginaries.vec(0);
  }

  @inline
  put(re: v128, im: v128): void {
    this.reals.setVec(0, re);
    this.imaginaries.setVec(0, im);
  }

  @inline
  later(slots: i32): Subbands {
    return changetype<Subbands>(changetype<usize>(this) + usize(slots * ROW_BYTES));
  }

  @inline
  higher(bands: i32): Subbands {
    return changetype<Subbands>(this.reals.from(bands));
  }

  @inline
  copyRows(source: Subbands, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), usize(count * ROW_BYTES));
  }
}

const MATRIX_BYTES = (SLOTS_BEHIND + MAX_SLOTS + SLOTS_AHEAD) * ROW_BYTES;

/** Every channel is worked on in this matrix, in place. */
export const matrix = changetype<Subbands>(memory.data(MATRIX_BYTES, 16)).later(SLOTS_BEHIND);
/** The right channel that parametric stereo makes. */
export const secondMatrix = changetype<Subbands>(memory.data(MATRIX_BYTES, 16)).later(SLOTS_BEHIND);

/** Clears the bands from `band` upwards in `count` rows. */
export function clearAbove(rows: Subbands, count: i32, band: i32): void {
  const first = band & ~3;
  const kept = firstLanes(band - first);
  for (let slot = 0; slot < count; slot++) {
    const row = rows.later(slot);
    const edge = row.higher(first);
    edge.put(v128.and(edge.re, kept), v128.and(edge.im, kept));
    for (let k = first + 4; k < BANDS; k += 4) row.higher(k).put(zeros(), zeros());
  }
}
