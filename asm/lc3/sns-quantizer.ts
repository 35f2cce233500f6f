// Spectral noise shaping, second step: the search for the code nearest to the scale factors.

import { dot } from '../dsp/correlation';
import {
  add,
  choose,
  firstLanes,
  flipSigns,
  larger,
  largestLane,
  mul,
  mulAdd,
  splat,
  sub,
  sumEach,
  zeros,
} from '../dsp/simd';
import { indexOfLargest, sumOf } from '../dsp/vector';
import { Floats } from '../memory/views';
import { PLUS } from './dialect';
import { SnsCode } from './frame';
import { pyramidIndex } from './pyramid';
import { dctBasis, LOW_POSITIONS, shapeGains, synthesizeEnvelope } from './sns-codebook';
import { SCALE_FACTORS } from './sns-shaping';
import { HIGH_CODEBOOK, LOW_CODEBOOK } from './tables/sns';

const scores = changetype<Floats>(memory.data(32 * 4, 16));
/** The residual of the first stage, after the DCT. */
export const target = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));
export const magnitudes = changetype<Floats>(memory.data((SCALE_FACTORS + 4) * 4, 16));
/** The pulses of the four shapes, without their signs. */
export const shapes = changetype<Floats>(memory.data(4 * SCALE_FACTORS * 4, 16));

export function squaredError(row: Floats, low: v128, high: v128): v128 {
  const lowError = sub(low, row.vec(0));
  const highError = sub(high, row.vec(4));
  return mulAdd(mul(lowError, lowError), highError, highError);
}

function nearestRow(codebook: Floats, x: Floats): i32 {
  const low = x.vec(0);
  const high = x.vec(4);
  for (let i = 0; i < 32; i += 4) {
    const rows = codebook.from(8 * i);
    const errors = sumEach(
      squaredError(rows, low, high),
      squaredError(rows.from(8), low, high),
      squaredError(rows.from(16), low, high),
      squaredError(rows.from(24), low, high),
    );
    scores.setVec(i, f32x4.neg(errors));
  }
  return indexOfLargest(scores, 32);
}

function project(row: Floats, r0: v128, r1: v128, r2: v128, r3: v128): v128 {
  return add(mulAdd(mul(r0, row.vec(0)), r1, row.vec(4)), mulAdd(mul(r2, row.vec(8)), r3, row.vec(12)));
}

/** Fills `target` and `magnitudes` with what the two halves of a first stage leave. */
export function rotateResidual(low: Floats, high: Floats, scaleFactors: Floats): void {
  const r0 = sub(scaleFactors.vec(0), low.vec(0));
  const r1 = sub(scaleFactors.vec(4), low.vec(4));
  const r2 = sub(scaleFactors.vec(8), high.vec(0));
  const r3 = sub(scaleFactors.vec(12), high.vec(4));
  for (let k = 0; k < SCALE_FACTORS; k += 4) {
    const rows = dctBasis.from(16 * k);
    const x = sumEach(
      project(rows, r0, r1, r2, r3),
      project(rows.from(16), r0, r1, r2, r3),
      project(rows.from(32), r0, r1, r2, r3),
      project(rows.from(48), r0, r1, r2, r3),
    );
    target.setVec(k, x);
    magnitudes.setVec(k, f32x4.abs(x));
  }
}

/** The squared correlation over the energy, were one more pulse added in each lane. */
function merit(x: v128, y: v128, correlation: v128, energy: v128): v128 {
  const grown = add(correlation, x);
  return f32x4.div(mul(grown, grown), add(energy, add(y, y)));
}

/** 1 in the lane whose position, counted from `first`, is `position`. */
function pulseAt(position: v128, first: i32): v128 {
  return v128.and(i32x4.eq(position, i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(first))), splat(1));
}

/** Zeros the merit of those of the four positions from `first` on whose bit in `allowed` is clear. */
function ifAllowed(merits: v128, allowed: i32, first: i32): v128 {
  if (!PLUS) return merits;
  return v128.and(merits, i32x4.ne(v128.and(i32x4.splat(allowed >> first), i32x4(1, 2, 4, 8)), zeros()));
}

/**
 * Starts from the first `positions` (10 or 16) of `from`, and adds pulses greedily until there are `total`.
 * In LC3plus, only the positions whose bit in `allowed` is set get any.
 */
export function addPulses(from: Floats, positions: i32, total: i32, to: Floats, allowed: i32): void {
  const inside2 = firstLanes(positions - 8);
  const inside3 = firstLanes(positions - 12);
  let y0 = from.vec(0);
  let y1 = from.vec(4);
  let y2 = v128.and(from.vec(8), inside2);
  let y3 = v128.and(from.vec(12), inside3);
  let correlation = splat(dot(from, magnitudes, positions));
  let energy = splat(dot(from, from, positions));
  for (let count = i32(sumOf(from, positions)); count < total; count++) {
    energy = add(energy, splat(1));
    const m0 = ifAllowed(merit(magnitudes.vec(0), y0, correlation, energy), allowed, 0);
    const m1 = ifAllowed(merit(magnitudes.vec(4), y1, correlation, energy), allowed, 4);
    const m2 = v128.and(ifAllowed(merit(magnitudes.vec(8), y2, correlation, energy), allowed, 8), inside2);
    const m3 = v128.and(ifAllowed(merit(magnitudes.vec(12), y3, correlation, energy), allowed, 12), inside3);
    const best = largestLane(larger(larger(m0, m1), larger(m2, m3)));
    const low = i16x8.narrow_i32x4_s(f32x4.eq(m0, best), f32x4.eq(m1, best));
    const high = i16x8.narrow_i32x4_s(f32x4.eq(m2, best), f32x4.eq(m3, best));
    const winner = ctz(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) & 15;
    putShape(to, y0, y1, y2, y3);
    correlation = add(correlation, magnitudes.splat(winner));
    energy = mulAdd(energy, splat(2), to.splat(winner));
    const position = i32x4.splat(winner);
    y0 = add(y0, pulseAt(position, 0));
    y1 = add(y1, pulseAt(position, 4));
    y2 = add(y2, pulseAt(position, 8));
    y3 = add(y3, pulseAt(position, 12));
  }
  putShape(to, y0, y1, y2, y3);
}

function putShape(to: Floats, y0: v128, y1: v128, y2: v128, y3: v128): void {
  to.setVec(0, y0);
  to.setVec(4, y1);
  to.setVec(8, y2);
  to.setVec(12, y3);
}

/** Each shape grows from the one after it. Returns the position of shape 0's extra pulse. */
function searchShapes(): i32 {
  const far = shapes.from(48);
  const near = shapes.from(32);
  const regular = shapes.from(16);
  const projection = splat(5 / max<f32>(sumOf(magnitudes, SCALE_FACTORS), 1e-30));
  for (let i = 0; i < SCALE_FACTORS; i += 4) far.setVec(i, f32x4.floor(mul(projection, magnitudes.vec(i))));
  addPulses(far, SCALE_FACTORS, 6, far, -1);
  addPulses(far, SCALE_FACTORS, 8, near, -1);
  addPulses(near, LOW_POSITIONS, 10, regular, -1);
  const extra = LOW_POSITIONS + indexOfLargest(magnitudes.from(LOW_POSITIONS), SCALE_FACTORS - LOW_POSITIONS);
  const position = i32x4.splat(extra);
  putShape(
    shapes,
    regular.vec(0),
    regular.vec(4),
    add(regular.vec(8), pulseAt(position, 8)),
    pulseAt(position, 12),
  );
  return extra;
}

/** For a unit vector u, |x - g u|² = |x|² - g (2 x·u - g), so the largest second term wins. */
function chooseShapeAndGain(code: SnsCode): void {
  for (let shape = 0; shape < 4; shape++) {
    const y = shapes.from(16 * shape);
    const twice = splat((dot(y, magnitudes, SCALE_FACTORS) * 2) / sqrt(dot(y, y, SCALE_FACTORS)));
    for (let i = 0; i < 8; i += 4) {
      const gains = shapeGains(shape, i);
      scores.setVec(
        8 * shape + i,
        choose(f32x4.gt(gains, zeros()), mul(gains, sub(twice, gains)), splat(-Infinity)),
      );
    }
  }
  const best = indexOfLargest(scores, 32);
  code.shape = best >> 3;
  code.gainIndex = best & 7;
}

/** Fills `code`, and replaces the scale factors by those that the decoder will have. */
export function quantizeEnvelope(scaleFactors: Floats, code: SnsCode): void {
  code.lowIndex = nearestRow(LOW_CODEBOOK, scaleFactors);
  code.highIndex = nearestRow(HIGH_CODEBOOK, scaleFactors.from(8));
  rotateResidual(LOW_CODEBOOK.from(8 * code.lowIndex), HIGH_CODEBOOK.from(8 * code.highIndex), scaleFactors);
  const extra = searchShapes();
  chooseShapeAndGain(code);

  const chosen = shapes.from(16 * code.shape);
  const signed = scores;
  for (let i = 0; i < SCALE_FACTORS; i += 4)
    signed.setVec(i, flipSigns(chosen.vec(i), f32x4.lt(target.vec(i), zeros())));
  code.pulses = pyramidIndex(signed, code.shape < 2 ? LOW_POSITIONS : SCALE_FACTORS);
  code.extraPulse = 2 * (extra - LOW_POSITIONS) + i32(target[extra] < 0);
  synthesizeEnvelope(code, signed, scaleFactors);
}
