// Linear prediction of two channels of more than 17 bits at once, in the transposed form of narrow-prediction.ts.
//
// A side channel may have 33 bits and its prediction 52. Doubles hold those exactly, and wasm multiplies them two at a
// time, whereas it has no fast product of 64-bit integers in vectors.

import { Doubles, MAX_ORDER, Subframe } from './subframe';

/** Encoders go beyond this order only when they are told to. */
const USUAL_ORDER = 12;

/** Pairs of the two channels' coefficients. */
const weights = changetype<Doubles>(memory.data(16 * MAX_ORDER, 16));
/** Pairs of what the samples so far add to the next prediction, to the one after it, and so on. */
const sums = changetype<Doubles>(memory.data(16 * (MAX_ORDER + 1), 16));

function weightOf(subframe: Subframe, tap: i32): f64 {
  return tap < subframe.order ? f64(subframe.coefficients[tap]) / f64(1 << subframe.shift) : 0;
}

/** What the samples before `end` add to the prediction of the sample `i`. */
function partialSum(subframe: Subframe, i: i32, end: i32): f64 {
  let sum = 0.0;
  for (let k = i - end; k < subframe.order; k++)
    sum += f64(subframe.coefficients[k]) * subframe.doubles[i - 1 - k];
  return sum / f64(1 << subframe.shift);
}

/** Restores the samples before `start` one by one, and sets up a lane to go on from there. */
function startLane(lane: i32, subframe: Subframe, start: i32, isRepeat: bool): void {
  for (let i = subframe.order; i < start && !isRepeat; i++)
    subframe.doubles[i] += floor(partialSum(subframe, i, i));
  for (let k = 0; k < MAX_ORDER; k++) {
    weights[2 * k + lane] = weightOf(subframe, k);
    sums[2 * k + lane] = partialSum(subframe, start + k, start);
  }
}

function addProduct(sum: v128, weight: v128, sample: v128): v128 {
  return f64x2.add(sum, f64x2.mul(weight, sample));
}

function pairAt(first: Doubles, second: Doubles, i: i32): v128 {
  return v128.load64_lane(second.from(i).address, v128.load64_zero(first.from(i).address), 1);
}

function storeSamples(samples: v128, first: Doubles, second: Doubles, i: i32): void {
  v128.store64_lane(first.from(i).address, samples, 0);
  v128.store64_lane(second.from(i).address, samples, 1);
}

function restoreInRegisters(first: Doubles, second: Doubles, order: i32, size: i32): void {
  const w0 = weights.vec(0);
  const w1 = weights.vec(2);
  const w2 = weights.vec(4);
  const w3 = weights.vec(6);
  const w4 = weights.vec(8);
  const w5 = weights.vec(10);
  const w6 = weights.vec(12);
  const w7 = weights.vec(14);
  const w8 = weights.vec(16);
  const w9 = weights.vec(18);
  const w10 = weights.vec(20);
  const w11 = weights.vec(22);
  let s0 = f64x2.add(sums.vec(0), pairAt(first, second, order));
  let s1 = sums.vec(2);
  let s2 = sums.vec(4);
  let s3 = sums.vec(6);
  let s4 = sums.vec(8);
  let s5 = sums.vec(10);
  let s6 = sums.vec(12);
  let s7 = sums.vec(14);
  let s8 = sums.vec(16);
  let s9 = sums.vec(18);
  let s10 = sums.vec(20);
  let s11 = sums.vec(22);
  for (let i = order; i < size; i++) {
    const x = f64x2.floor(s0);
    storeSamples(x, first, second, i);
    s0 = addProduct(f64x2.add(s1, pairAt(first, second, i + 1)), w0, x);
    s1 = addProduct(s2, w1, x);
    s2 = addProduct(s3, w2, x);
    s3 = addProduct(s4, w3, x);
    s4 = addProduct(s5, w4, x);
    s5 = addProduct(s6, w5, x);
    s6 = addProduct(s7, w6, x);
    s7 = addProduct(s8, w7, x);
    s8 = addProduct(s9, w8, x);
    s9 = addProduct(s10, w9, x);
    s10 = addProduct(s11, w10, x);
    s11 = f64x2.mul(w11, x);
  }
}

function restoreInMemory(first: Doubles, second: Doubles, order: i32, size: i32): void {
  let next = f64x2.add(sums.vec(0), pairAt(first, second, order));
  for (let i = order; i < size; i++) {
    const x = f64x2.floor(next);
    storeSamples(x, first, second, i);
    next = addProduct(f64x2.add(sums.vec(2), pairAt(first, second, i + 1)), weights.vec(0), x);
    for (let k = 2; k < 2 * order; k += 2) sums.setVec(k, addProduct(sums.vec(k + 2), weights.vec(k), x));
  }
}

/** Adds their predictions to the residuals of two subframes, which may be the same one. `order` is the higher of theirs. */
export function predictWide(first: Subframe, second: Subframe, order: i32, size: i32): void {
  startLane(0, first, order, false);
  startLane(1, second, order, first === second);
  if (order <= USUAL_ORDER) restoreInRegisters(first.doubles, second.doubles, order, size);
  else restoreInMemory(first.doubles, second.doubles, order, size);
}
