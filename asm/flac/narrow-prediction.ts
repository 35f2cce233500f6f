// Linear prediction of two channels of up to 17 bits at once (RFC 9639, section 9.2.6).
//
// The coefficients are scaled to a shift of 15. A sample is then the top 17 bits of a sum of 32, so whatever overflows on
// the way does not count, at any precision of the coefficients.
//
// The filter is in its transposed form: each new sample is multiplied by all coefficients, and the products are added to
// the sums of the samples to come. So a sample waits only for a shift, a product and a sum after the one before it.

import { Ints } from '../memory/views';
import { MAX_ORDER, Subframe } from './subframe';

const SHIFT = 15;
const MAX_ROWS = MAX_ORDER / 2;

/**
 * A vector has two taps of both channels. The first vector has tap 0 twice. With n more, the vector k has the taps k and
 * n + k. `sums` are what the samples so far add to the predictions that lie so many samples ahead.
 */
const weights = changetype<Ints>(memory.data(16 * (1 + MAX_ROWS), 16));
const sums = changetype<Ints>(memory.data(16 * (2 + MAX_ROWS), 16));

function weightOf(subframe: Subframe, tap: i32): i32 {
  return tap < subframe.order ? subframe.coefficients[tap] << (SHIFT - subframe.shift) : 0;
}

/** What the samples before `end` add to the prediction of the sample `i`. */
function partialSum(subframe: Subframe, i: i32, end: i32): i32 {
  let sum = 0;
  for (let k = i - end; k < subframe.order; k++) sum += weightOf(subframe, k) * subframe.integers[i - 1 - k];
  return sum;
}

/** Restores the samples before `start` one by one, and sets up a channel's lanes to go on from there. */
function startLanes(channel: i32, subframe: Subframe, start: i32, rows: i32, isRepeat: bool): void {
  const samples = subframe.integers;
  for (let i = subframe.order; i < start && !isRepeat; i++)
    samples[i] = ((samples[i] << SHIFT) + partialSum(subframe, i, i)) >> SHIFT;
  for (let half = 0; half <= 2 * rows + 1; half++) {
    const tap = (half >> 1) + (half > 1 && half % 2 === 1 ? rows : 0);
    weights[2 * half + channel] = weightOf(subframe, tap);
    sums[2 * half + channel] = partialSum(subframe, start + tap, start);
  }
}

function addProduct(sum: v128, weight: v128, sample: v128): v128 {
  return i32x4.add(sum, i32x4.mul(weight, sample));
}

/** Adds the residuals at `i` to the low half of a vector, and returns that half twice. */
function withResiduals(sum: v128, first: Ints, second: Ints, i: i32): v128 {
  const residuals = v128.load32_lane(second.from(i).address, v128.load32_zero(first.from(i).address), 1);
  const total = i32x4.add(sum, i32x4.shl(residuals, SHIFT));
  return v128.shuffle<i32>(total, total, 0, 1, 0, 1);
}

function highHalf(sum: v128): v128 {
  return v128.shuffle<i64>(sum, i32x4.splat(0), 1, 3);
}

function storeSamples(samples: v128, first: Ints, second: Ints, i: i32): void {
  v128.store32_lane(first.from(i).address, samples, 0);
  v128.store32_lane(second.from(i).address, samples, 1);
}

/** The rows for the orders up to 13, which is all that encoders use unless they are told otherwise. */
const USUAL_ROWS = 6;

function restoreInRegisters(first: Ints, second: Ints, start: i32, size: i32): void {
  const w0 = weights.vec(0);
  const w1 = weights.vec(4);
  const w2 = weights.vec(8);
  const w3 = weights.vec(12);
  const w4 = weights.vec(16);
  const w5 = weights.vec(20);
  const w6 = weights.vec(24);
  let s0 = withResiduals(sums.vec(0), first, second, start);
  let s1 = sums.vec(4);
  let s2 = sums.vec(8);
  let s3 = sums.vec(12);
  let s4 = sums.vec(16);
  let s5 = sums.vec(20);
  let s6 = sums.vec(24);
  for (let i = start; i < size; i++) {
    const x = i32x4.shr_s(s0, SHIFT);
    storeSamples(x, first, second, i);
    const carry = highHalf(s1);
    s0 = addProduct(withResiduals(s1, first, second, i + 1), w0, x);
    s1 = addProduct(s2, w1, x);
    s2 = addProduct(s3, w2, x);
    s3 = addProduct(s4, w3, x);
    s4 = addProduct(s5, w4, x);
    s5 = addProduct(s6, w5, x);
    s6 = addProduct(carry, w6, x);
  }
}

function restoreInMemory(first: Ints, second: Ints, start: i32, size: i32, rows: i32): void {
  let next = withResiduals(sums.vec(0), first, second, start);
  for (let i = start; i < size; i++) {
    const x = i32x4.shr_s(next, SHIFT);
    storeSamples(x, first, second, i);
    sums.setVec(4 * rows + 4, highHalf(sums.vec(4)));
    next = addProduct(withResiduals(sums.vec(4), first, second, i + 1), weights.vec(0), x);
    for (let k = 4; k <= 4 * rows; k += 4) sums.setVec(k, addProduct(sums.vec(k + 4), weights.vec(k), x));
  }
}

/** Adds their predictions to the residuals of two subframes, which may be the same one. `order` is the higher of theirs. */
export function predictNarrow(first: Subframe, second: Subframe, order: i32, size: i32): void {
  const rows = max(order >> 1, USUAL_ROWS);
  startLanes(0, first, order, rows, false);
  startLanes(1, second, order, rows, first === second);
  if (rows === USUAL_ROWS) restoreInRegisters(first.integers, second.integers, order, size);
  else restoreInMemory(first.integers, second.integers, order, size, rows);
}
