// The inverse DCT of section 7.9.3, which every decoder must compute to the bit.
//
// It needs the high halves of 16-bit products. A dot product gives four of them in one instruction, if numbers
// stay in the high halves of 32-bit lanes. Sums are taken in 16 bits, so the low halves may hold anything.

import { highHalves, lowHalves, zipHigh, zipLow } from '../dsp/simd';
import { Ints } from '../memory/views';

/** 65536 cos(k pi / 16), for k from 0 on. */
export const COSINES = changetype<Ints>(
  memory.data<i32>([0, 64277, 60547, 54491, 46341, 36410, 25080, 12785]),
);
/** Engines load a vector faster than they make a constant one. */
const factors = changetype<Ints>(memory.data(8 * 16, 16));
for (let k = 0; k < 8; k++) factors.setVec(4 * k, i32x4.splat(COSINES[k] << 16));

function plus(a: v128, b: v128): v128 {
  return i16x8.add(a, b);
}

function minus(a: v128, b: v128): v128 {
  return i16x8.sub(a, b);
}

/** A cosine above one half reads as one less than itself. */
function times(x: v128, k: i32): v128 {
  const product = i32x4.dot_i16x8_s(x, factors.vec(4 * k));
  return k < 6 ? plus(product, x) : product;
}

function storeTransposed(target: Ints, a: v128, b: v128, c: v128, d: v128): void {
  target.setVec(0, lowHalves(zipLow(a, b), zipLow(c, d)));
  target.setVec(8, highHalves(zipLow(a, b), zipLow(c, d)));
  target.setVec(16, lowHalves(zipHigh(a, b), zipHigh(c, d)));
  target.setVec(24, highHalves(zipHigh(a, b), zipHigh(c, d)));
}

/** Eight rows of eight numbers. */
@unmanaged
class Square {
  @inline
  get cells(): Ints {
    return changetype<Ints>(this);
  }

  /**
   * Transforms four columns from `first` on, of which only four rows are read if `short`. If it `turns`, each
   * column becomes a row of `turned`, with its even places before its odd ones. Otherwise it stays in place.
   */
  @inline
  transform(first: i32, short: bool, turns: bool, turned: Ints): void {
    const y = this.cells.from(first);
    const t0 = times(short ? y.vec(0) : plus(y.vec(0), y.vec(32)), 4);
    const t1 = short ? t0 : times(minus(y.vec(0), y.vec(32)), 4);
    const t2 = short ? times(y.vec(16), 6) : minus(times(y.vec(16), 6), times(y.vec(48), 2));
    const t3 = short ? times(y.vec(16), 2) : plus(times(y.vec(16), 2), times(y.vec(48), 6));
    const t4 = short ? times(y.vec(8), 7) : minus(times(y.vec(8), 7), times(y.vec(56), 1));
    const t7 = short ? times(y.vec(8), 1) : plus(times(y.vec(8), 1), times(y.vec(56), 7));
    const minusT5 = short ? times(y.vec(24), 5) : minus(times(y.vec(24), 5), times(y.vec(40), 3));
    const t6 = short ? times(y.vec(24), 3) : plus(times(y.vec(24), 3), times(y.vec(40), 5));
    const u5 = times(plus(t4, minusT5), 4);
    const u6 = times(minus(t7, t6), 4);
    const odd0 = plus(t7, t6);
    const odd1 = plus(u6, u5);
    const odd2 = minus(u6, u5);
    const odd3 = minus(t4, minusT5);
    const even0 = plus(t0, t3);
    const even1 = plus(t1, t2);
    const even2 = minus(t1, t2);
    const even3 = minus(t0, t3);
    if (turns) {
      const rows = turned.from(8 * first);
      storeTransposed(rows, plus(even0, odd0), plus(even2, odd2), minus(even3, odd3), minus(even1, odd1));
      storeTransposed(
        rows.from(4),
        plus(even1, odd1),
        plus(even3, odd3),
        minus(even2, odd2),
        minus(even0, odd0),
      );
      return;
    }
    y.setVec(0, plus(even0, odd0));
    y.setVec(8, plus(even1, odd1));
    y.setVec(16, plus(even2, odd2));
    y.setVec(24, plus(even3, odd3));
    y.setVec(32, minus(even3, odd3));
    y.setVec(40, minus(even2, odd2));
    y.setVec(48, minus(even1, odd1));
    y.setVec(56, minus(even0, odd0));
  }

  @inline
  clearQuarter(first: i32): void {
    const cells = this.cells.from(first);
    const zeros = i32x4.splat(0);
    cells.setVec(0, zeros);
    cells.setVec(8, zeros);
    cells.setVec(16, zeros);
    cells.setVec(24, zeros);
  }
}

const input = changetype<Square>(memory.data(256, 16));
const work = changetype<Square>(memory.data(256, 16));

/** `place` is 8 * column + row. The others are zero. Only 16 bits of `value` count. */
export function setCoefficient(place: i32, value: i32): void {
  input.cells[place] = value << 16;
}

/** Transforms the coefficients, and clears them. `places` has the bits of all places that were set. */
export function inverseDct(places: i32): void {
  const turned = work.cells;
  if ((places & 0o44) === 0) {
    input.transform(0, true, true, turned);
    input.clearQuarter(0);
    work.transform(0, true, false, turned);
    work.transform(4, true, false, turned);
    return;
  }
  for (let first = 0; first < 8; first += 4) {
    input.transform(first, false, true, turned);
    input.clearQuarter(first);
    input.clearQuarter(first + 32);
  }
  for (let first = 0; first < 8; first += 4) work.transform(first, false, false, turned);
}

/** Eight 16-bit results, from the bottom row on. */
export function residualRow(row: i32): v128 {
  const evens = i32x4.shr_u(work.cells.vec(8 * row), 16);
  const both = v128.shuffle<i16>(evens, work.cells.vec(8 * row + 4), 0, 9, 2, 11, 4, 13, 6, 15);
  return i16x8.shr_s(i16x8.add_sat_s(both, i16x8.splat(8)), 4);
}
