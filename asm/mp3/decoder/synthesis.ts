// The polyphase synthesis filter bank of all three layers (ISO/IEC 11172-3, 2.4.3.2). A slot is one sample of each of
// the 32 subbands, and gives 32 samples of audio.
//
// The standard's vector V of 64 values holds each value X[n] of the slot's DCT-II twice. Here a slot keeps them once,
// in a row of X[15] down to X[0], X[17] up to X[31], and a zero. Samples j and 32 - j are then made of the same places
// in the rows and of the same taps, so each number that is loaded serves two products. X[16] makes sample 0 alone.

import { cosTurns } from '../../dsp/math';
import { add, mul, mulAdd, mulSub, reversed, sub, zeros } from '../../dsp/simd';
import { copyVectors } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import { SUBBANDS } from '../bands';
import { storeTransposed } from '../transpose';
import { synthesisWindow } from '../window';

export const MAX_SLOTS = 36;
/** The window reaches over 15 earlier slots. One more is kept, to make whole vectors. */
const PAST_SLOTS = 16;
/** The floats that a channel needs: a row for each slot, and then X[16] of each. */
export const SYNTHESIS_FLOATS = (PAST_SLOTS + MAX_SLOTS) * (SUBBANDS + 1);

/** The factors of Lee's DCT. Those for `size` points start at 32 - `size`. */
const secants = changetype<Floats>(memory.data(32 * 4, 16));
/** For each four samples of a slot's first half, eight times the taps of a newer row and of an older one. */
const taps = changetype<Floats>(memory.data(256 * 4, 16));
/** The taps of sample 0, by the age of the slot. */
const firstTaps = changetype<Floats>(memory.data(16 * 4, 16));
const firstSamples = changetype<Floats>(memory.data(MAX_SLOTS * 4, 16));
/** Masks of the two upper lanes and of the two odd lanes. */
const MASKS = changetype<Floats>(memory.data<i32>([0, 0, -1, -1, 0, -1, 0, -1], 16));

export function prepareSynthesis(): void {
  for (let size = 32; size > 1; size >>= 1) {
    for (let k = 0; k < size >> 1; k++) {
      secants[32 - size + k] = f32(0.5 / cosTurns(f64(2 * k + 1) / f64(4 * size)));
    }
  }
  for (let i = 0; i < 256; i++) {
    const sample = 1 + 4 * (i >> 6) + (i & 3);
    const age = (i >> 2) & 14;
    taps[i] = synthesisWindow(sample + 32 * ((i & 4) === 0 ? age : 15 - age));
  }
  for (let age = 0; age < 16; age++) {
    firstTaps[age] = (age & 1) === 0 ? synthesisWindow(32 * age) : -synthesisWindow(32 * age);
  }
}

/**
 * Undoes the two splits of the DCT. `current` has output i of the four short transforms, `next` has output i + 1, and
 * the result is X[4i] to X[4i + 3].
 */
function recombine(current: v128, next: v128): v128 {
  const halves = add(current, v128.and(next, MASKS.vec(0)));
  return add(halves, v128.and(v128.shuffle<f32>(halves, next, 3, 3, 5, 5), MASKS.vec(4)));
}

/**
 * Two steps of Lee's algorithm split the DCT of a slot into four of eight points. This gives their inputs from `first`
 * to `first` + 3, with a transform in each lane.
 */
function split(slot: Floats, first: i32, row: Floats): void {
  const outerLow = slot.vec(first);
  const outerHigh = reversed(slot.vec(28 - first));
  const innerLow = reversed(slot.vec(12 - first));
  const innerHigh = slot.vec(16 + first);
  const outerEven = add(outerLow, outerHigh);
  const innerEven = add(innerLow, innerHigh);
  const outerOdd = mul(sub(outerLow, outerHigh), secants.vec(first));
  const innerOdd = mul(sub(innerLow, innerHigh), reversed(secants.vec(12 - first)));
  const a = add(outerEven, innerEven);
  const b = add(outerOdd, innerOdd);
  const c = mul(sub(outerEven, innerEven), secants.vec(16 + first));
  const d = mul(sub(outerOdd, innerOdd), secants.vec(16 + first));
  storeTransposed(row.from(4 * first), a, b, c, d, 4);
}

/** Runs the four transforms that `split` has left in `row`, and puts the slot's DCT in their place. */
function transformSlot(row: Floats, middle: Floats): void {
  const x0 = row.vec(0);
  const x1 = row.vec(4);
  const x2 = row.vec(8);
  const x3 = row.vec(12);
  const x4 = row.vec(16);
  const x5 = row.vec(20);
  const x6 = row.vec(24);
  const x7 = row.vec(28);

  // Eight points become two halves of four, and then four quarters of two.
  const e0 = add(x0, x7);
  const e1 = add(x1, x6);
  const e2 = add(x2, x5);
  const e3 = add(x3, x4);
  const o0 = mul(sub(x0, x7), secants.splat(24));
  const o1 = mul(sub(x1, x6), secants.splat(25));
  const o2 = mul(sub(x2, x5), secants.splat(26));
  const o3 = mul(sub(x3, x4), secants.splat(27));
  const outer = secants.splat(28);
  const inner = secants.splat(29);
  const ee0 = add(e0, e3);
  const ee1 = add(e1, e2);
  const eo0 = mul(sub(e0, e3), outer);
  const eo1 = mul(sub(e1, e2), inner);
  const oe0 = add(o0, o3);
  const oe1 = add(o1, o2);
  const oo0 = mul(sub(o0, o3), outer);
  const oo1 = mul(sub(o1, o2), inner);

  const last = secants.splat(30);
  const y0 = add(ee0, ee1);
  const y4 = mul(sub(ee0, ee1), last);
  const y6 = mul(sub(eo0, eo1), last);
  const y2 = add(add(eo0, eo1), y6);
  const y7 = mul(sub(oo0, oo1), last);
  const oddSecond = add(add(oo0, oo1), y7);
  const oddThird = mul(sub(oe0, oe1), last);
  const y1 = add(add(oe0, oe1), oddSecond);
  const y3 = add(oddSecond, oddThird);
  const y5 = add(oddThird, y7);

  // X[16] is stored in passing at the place of X[0], which is written after it.
  const from16 = recombine(y4, y5);
  middle[0] = f32x4.extract_lane(from16, 0);
  row.setVec(15, from16);
  row.setVec(19, recombine(y5, y6));
  row.setVec(23, recombine(y6, y7));
  row.setVec(27, recombine(y7, zeros()));
  row[31] = 0;
  row.setVec(0, reversed(recombine(y3, y4)));
  row.setVec(4, reversed(recombine(y2, y3)));
  row.setVec(8, reversed(recombine(y1, y2)));
  row.setVec(12, reversed(recombine(y0, y1)));
}

/** Makes samples 1 to 31 of two slots, of which the first has the row `rows`. */
function windowSlots(rows: Floats, output: Floats): void {
  let tap = taps;
  for (let j = 0; j < 16; j += 4) {
    let newer = rows.from(16 + j);
    let older = rows.from(j - 15 * SUBBANDS);
    let low0 = zeros();
    let low1 = zeros();
    let high0 = zeros();
    let high1 = zeros();
    const end = tap.from(64);
    do {
      const p = tap.vec(0);
      const q = tap.vec(4);
      low0 = add(low0, mulSub(mul(p, newer.vec(0)), q, older.vec(0)));
      high0 = add(high0, mulAdd(mul(q, newer.vec(0)), p, older.vec(0)));
      low1 = add(low1, mulSub(mul(p, newer.vec(32)), q, older.vec(32)));
      high1 = add(high1, mulAdd(mul(q, newer.vec(32)), p, older.vec(32)));
      newer = newer.from(-2 * SUBBANDS);
      older = older.from(2 * SUBBANDS);
      tap = tap.from(8);
    } while (tap !== end);
    const low = output.from(1 + j);
    const high = output.from(28 - j);
    low.setVec(0, low0);
    low.setVec(32, low1);
    high.setVec(0, reversed(high0));
    high.setVec(32, reversed(high1));
  }
}

/** Makes sample 0 of each slot, with twelve slots in the lanes of three vectors. */
function windowFirstSamples(middles: Floats, slots: i32, output: Floats): void {
  for (let slot = 0; slot < slots; slot += 12) {
    let first = zeros();
    let second = zeros();
    let third = zeros();
    for (let age = 0; age < 16; age++) {
      const past = middles.from(slot - age);
      const tap = firstTaps.splat(age);
      first = mulAdd(first, tap, past.vec(0));
      second = mulAdd(second, tap, past.vec(4));
      third = mulAdd(third, tap, past.vec(8));
    }
    firstSamples.setVec(slot, first);
    firstSamples.setVec(slot + 4, second);
    firstSamples.setVec(slot + 8, third);
  }
  for (let slot = 0; slot < slots; slot++) output[SUBBANDS * slot] = firstSamples[slot];
}

/** Turns `slots`, an even number, into audio. `state` has `SYNTHESIS_FLOATS` numbers, which start as zeros. */
export function synthesize(state: Floats, subbands: Floats, slots: i32, output: Floats): void {
  const rows = state.from(PAST_SLOTS * SUBBANDS);
  const middles = rows.from(MAX_SLOTS * SUBBANDS + PAST_SLOTS);
  for (let at = 0; at < SUBBANDS * slots; at += SUBBANDS) {
    const slot = subbands.from(at);
    split(slot, 0, rows.from(at));
    split(slot, 4, rows.from(at));
  }
  for (let slot = 0; slot < slots; slot++) transformSlot(rows.from(SUBBANDS * slot), middles.from(slot));
  for (let at = 0; at < SUBBANDS * slots; at += 2 * SUBBANDS) windowSlots(rows.from(at), output.from(at));
  windowFirstSamples(middles, slots, output);
  state.copy(state.from(SUBBANDS * slots), PAST_SLOTS * SUBBANDS);
  copyVectors(middles.from(slots - PAST_SLOTS), PAST_SLOTS, middles.from(-PAST_SLOTS));
}
