// What an SNS code stands for: two codebook rows, plus a pulse shape rotated by a DCT.

import { dot } from '../dsp/correlation';
import { cosTurns } from '../dsp/math';
import { mul, mulAdd, splat, zeros } from '../dsp/simd';
import { Floats } from '../memory/views';
import { SnsCode } from './frame';
import { pyramidVector } from './pyramid';
import { SCALE_FACTORS } from './sns-shaping';
import { HIGH_CODEBOOK, LOW_CODEBOOK, SHAPE_GAINS } from './tables/sns';

/** Shapes 0 and 1 put their ten pulses in this many first positions. */
export const LOW_POSITIONS = 10;

/** Row k is the k-th function of the orthonormal DCT-II. */
export const dctBasis = changetype<Floats>(memory.data(256 * 4, 16));
const pulses = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));

export function prepareDctBasis(): void {
  for (let k = 0; k < SCALE_FACTORS; k++) {
    const norm = sqrt<f64>(k === 0 ? 0.0625 : 0.125);
    for (let n = 0; n < SCALE_FACTORS; n++)
      dctBasis[16 * k + n] = f32(norm * cosTurns(f64((2 * n + 1) * k) / 64));
  }
}

/** Four gains of a shape, from `first` on. Where it has no more, they are 0. */
export function shapeGains(shape: i32, first: i32): v128 {
  const units = v128.load16x4_u(SHAPE_GAINS.from(8 * shape + first).address);
  return mul(splat(1 / 4096.0), f32x4.convert_i32x4_s(units));
}

function shapeGain(shape: i32, gainIndex: i32): f32 {
  return f32(SHAPE_GAINS[8 * shape + gainIndex]) / 4096;
}

/** Two halves of a first stage, plus a vector of pulses that is rotated and scaled to a `length`. */
export function addShape(low: Floats, high: Floats, vector: Floats, length: f32, scaleFactors: Floats): void {
  let sum0 = zeros();
  let sum1 = zeros();
  let sum2 = zeros();
  let sum3 = zeros();
  for (let k = 0; k < SCALE_FACTORS; k++) {
    const weight = vector.splat(k);
    const row = dctBasis.from(16 * k);
    sum0 = mulAdd(sum0, weight, row.vec(0));
    sum1 = mulAdd(sum1, weight, row.vec(4));
    sum2 = mulAdd(sum2, weight, row.vec(8));
    sum3 = mulAdd(sum3, weight, row.vec(12));
  }
  const gain = splat(f32(f64(length) / sqrt<f64>(dot(vector, vector, SCALE_FACTORS))));
  scaleFactors.setVec(0, mulAdd(low.vec(0), gain, sum0));
  scaleFactors.setVec(4, mulAdd(low.vec(4), gain, sum1));
  scaleFactors.setVec(8, mulAdd(high.vec(0), gain, sum2));
  scaleFactors.setVec(12, mulAdd(high.vec(4), gain, sum3));
}

/** The scale factors of `code`, whose pulses are given as a vector. */
export function synthesizeEnvelope(code: SnsCode, vector: Floats, scaleFactors: Floats): void {
  const low = LOW_CODEBOOK.from(8 * code.lowIndex);
  const high = HIGH_CODEBOOK.from(8 * code.highIndex);
  addShape(low, high, vector, shapeGain(code.shape, code.gainIndex), scaleFactors);
}

export function decodeEnvelope(code: SnsCode, scaleFactors: Floats): void {
  if (code.shape >= 2) pyramidVector(code.pulses, code.shape === 2 ? 8 : 6, pulses, SCALE_FACTORS);
  else {
    pulses.setVec(8, zeros());
    pulses.setVec(12, zeros());
    pyramidVector(code.pulses, 10, pulses, LOW_POSITIONS);
    // The index of a single pulse is its position and its sign.
    if (code.shape === 0) pulses[LOW_POSITIONS + (code.extraPulse >> 1)] = 1 - f32(code.extraPulse & 1) * 2;
  }
  synthesizeEnvelope(code, pulses, scaleFactors);
}
