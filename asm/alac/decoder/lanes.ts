// Runs four predictors at once, one in each lane. Every sample waits for the one before it, but channels and packets are
// independent. The result is that of `Predictor.restore`, without its branches.

import { Ints, Row, View } from '../../memory/views';
import { Predictor } from './predictor';

/** Wasm shifts all lanes alike. So a lane with a smaller shift has its samples scaled up to this one, which is Apple's. */
const SHIFT = 9;
const MAX_ORDER = 32;

/** One of the samples that a prediction is made from. All is 0 in the lanes whose order does not reach so far back. */
@unmanaged
class Tap {
  coefficient: v128;
  /** How much this tap's step counts against the residual. */
  weight: v128;
  /** 1 and -1, between which a distance is clamped to give its sign. */
  high: v128;
  low: v128;
}

/** The oldest is the first. */
const taps = changetype<Row<Tap>>(memory.data(64 * MAX_ORDER, 16));
/** The scaled samples. Each is stored twice, `MAX_ORDER` apart, so that the last ones always lie in a row. */
const ring = changetype<Ints>(memory.data(16 * 2 * MAX_ORDER, 16));
const scales = changetype<Ints>(memory.data(16, 16));
const halfRanges = changetype<Ints>(memory.data(16, 16));

/** Scaling must not push out bits that count, and the coefficients must stay within their 16 bits. */
export function fitsLane(predictor: Predictor, size: i32): bool {
  if (predictor.shift > SHIFT || predictor.bits > (predictor.shift === SHIFT ? 25 : 21)) return false;
  for (let k = 0; k < predictor.order; k++) {
    if (abs(i32(predictor.coefficients[k])) + size > 32767) return false;
  }
  return true;
}

/** Takes over a predictor that has restored its samples up to the index `order`. */
function fillLane(lane: i32, predictor: Predictor, order: i32): void {
  scales[lane] = 1 << (SHIFT - predictor.shift);
  halfRanges[lane] = 1 << (predictor.bits - 1);
  for (let k = 0; k < order; k++) {
    const tap = changetype<Ints>(taps.at(order - 1 - k)).from(lane);
    const isUsed = k < predictor.order;
    tap[0] = isUsed ? predictor.coefficients[k] : 0;
    tap[4] = isUsed ? predictor.order - k : 0;
    tap[8] = i32(isUsed);
    tap[12] = -i32(isUsed);
    const sample = predictor.samples[order - k] * scales[lane];
    ring[4 * (order - k) + lane] = sample;
    ring[4 * (order - k + MAX_ORDER) + lane] = sample;
  }
}

function gather(a: Ints, b: Ints, c: Ints, d: Ints, i: i32): v128 {
  let x = v128.load32_zero(a.from(i).address);
  x = v128.load32_lane(b.from(i).address, x, 1);
  x = v128.load32_lane(c.from(i).address, x, 2);
  return v128.load32_lane(d.from(i).address, x, 3);
}

/** The predictors come by rising order. One may be given several times, to fill the lanes. */
export function restoreFour(predictors: View<Predictor>, size: i32): void {
  const order = predictors[3].order;
  for (let lane = 0; lane < 4; lane++) {
    if (lane === 0 || predictors[lane] !== predictors[lane - 1]) predictors[lane].restore(order + 1);
    fillLane(lane, predictors[lane], order);
  }
  const a = predictors[0].samples;
  const b = predictors[1].samples;
  const c = predictors[2].samples;
  const d = predictors[3].samples;
  const baseA = a.from(-1 - predictors[0].order);
  const baseB = b.from(-1 - predictors[1].order);
  const baseC = c.from(-1 - predictors[2].order);
  const baseD = d.from(-1 - order);
  const zero = i32x4.splat(0);
  const one = i32x4.splat(1);
  const scale = scales.vec(0);
  const halfRange = halfRanges.vec(0);
  const range = i32x4.sub(i32x4.add(halfRange, halfRange), one);
  for (let i = order + 1; i < size; i++) {
    const residual = gather(a, b, c, d, i);
    const base = gather(baseA, baseB, baseC, baseD, i);
    const scaledBase = i32x4.mul(base, scale);
    const isNegative = i32x4.shr_s(residual, 31);
    // A negative residual rounds the distances up. The step is in the low half of its lane, for `dot`.
    const rounding = i32x4.shr_u(isNegative, 32 - SHIFT);
    let step = v128.or(i32x4.shr_u(isNegative, 16), one);
    let error = i32x4.abs(residual);
    let sum = i32x4.shl(one, SHIFT - 1);
    let past = ring.from(4 * ((i - order) & (MAX_ORDER - 1)));
    for (let tap = taps.at(0), end = taps.at(order); tap !== end; tap = changetype<Row<Tap>>(tap).at(1)) {
      const distance = i32x4.sub(past.vec(0), scaledBase);
      const coefficient = tap.coefficient;
      sum = i32x4.add(sum, i32x4.mul(coefficient, distance));
      step = v128.and(step, i32x4.gt_s(error, zero));
      const sign = i32x4.max_s(i32x4.min_s(distance, tap.high), tap.low);
      tap.coefficient = i32x4.add(coefficient, i32x4.dot_i16x8_s(sign, step));
      const gain = i32x4.shr_u(i32x4.add(i32x4.abs(distance), rounding), SHIFT);
      error = i32x4.sub(error, i32x4.mul(gain, tap.weight));
      past = past.from(4);
    }
    const lifted = i32x4.add(i32x4.add(i32x4.add(base, residual), halfRange), i32x4.shr_s(sum, SHIFT));
    const sample = i32x4.sub(v128.and(lifted, range), halfRange);
    const scaled = i32x4.mul(sample, scale);
    ring.setVec(4 * (i & (MAX_ORDER - 1)), scaled);
    ring.setVec(4 * ((i & (MAX_ORDER - 1)) + MAX_ORDER), scaled);
    v128.store32_lane(a.from(i).address, sample, 0);
    v128.store32_lane(b.from(i).address, sample, 1);
    v128.store32_lane(c.from(i).address, sample, 2);
    v128.store32_lane(d.from(i).address, sample, 3);
  }
}
