// The search for the code of a short frame's envelope. It spends more bits only while the error is large.

import { dot } from '../../dsp/correlation';
import { add, flipSigns, sub, sumEach, zeros } from '../../dsp/simd';
import { indexOfLargest } from '../../dsp/vector';
import { pyramidIndex } from '../../lc3/pyramid';
import { addPulses, magnitudes, rotateResidual, squaredError, target } from '../../lc3/sns-quantizer';
import { SCALE_FACTORS } from '../../lc3/sns-shaping';
import { Floats } from '../../memory/views';
import { CONTOURS } from '../tables/sns';
import { Field } from './lag-code';
import {
  commonEnvelopes,
  FIRST_PLAIN_ROW,
  LOW_SIX_SIZE,
  outlierMean,
  outliers,
  plainEnvelopes,
  ROWS,
  shapeGain,
  signsOf,
  WIDE_SIZE,
} from './sns-codebook';

/** Squared errors of 1.5 and 1.75 dB, below which no outlier and no shape is tried. */
const GOOD_ERROR: f32 = 3.97;
const FAIR_ERROR: f32 = 5.41;

const scores = changetype<Floats>(memory.data((ROWS + 2) * 4, 16));
const offset = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));
const none = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));
const six = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));
const shape = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));
/** The best code so far, and its squared error. */
const best = changetype<Field>(memory.data(16, 16));
let bestError: f32 = 0;

function offer(code: i32, bits: i32, error: f32): void {
  if (error >= bestError) return;
  best.set(code, bits);
  bestError = error;
}

function distances(row: Floats, x: Floats): v128 {
  return add(squaredError(row, x.vec(0), x.vec(4)), squaredError(row.from(8), x.vec(8), x.vec(12)));
}

/** Leaves the negated squared errors in `scores`. */
function nearestRow(table: Floats, rows: i32, x: Floats): i32 {
  for (let row = 0; row < rows; row += 4, table = table.from(64)) {
    const errors = sumEach(
      distances(table, x),
      distances(table.from(16), x),
      distances(table.from(32), x),
      distances(table.from(48), x),
    );
    scores.setVec(row, f32x4.neg(errors));
  }
  return indexOfLargest(scores, rows);
}

/** Gives `shape` the signs of the target, and returns the best of the gains of its `kind`. Its error goes to `scores`. */
function fitShape(kind: i32): i32 {
  const correlation = dot(shape, magnitudes, SCALE_FACTORS) / sqrt(dot(shape, shape, SCALE_FACTORS));
  for (let i = 0; i < SCALE_FACTORS; i += 4)
    shape.setVec(i, flipSigns(shape.vec(i), f32x4.lt(target.vec(i), zeros())));
  const energy = dot(target, target, SCALE_FACTORS);
  for (let i = 0; i < 8; i++)
    scores[i] = shapeGain(kind, i) * (2 * correlation - shapeGain(kind, i)) - energy;
  return indexOfLargest(scores, kind === 0 ? 4 : 8);
}

function tryLowShapes(row: i32): void {
  addPulses(none, SCALE_FACTORS, 6, six, 0x3e);
  addPulses(six, SCALE_FACTORS, 8, shape, 0x3fc0);
  let gain = fitShape(0);
  let index = pyramidIndex(shape.from(1), 5);
  const high = pyramidIndex(shape.from(6), 8);
  offer(row + ROWS * (index & 1) + (gain << 10) + ((index >> 1) << 12) + (high << 22), 29, -scores[gain]);

  addPulses(six, SCALE_FACTORS, 8, shape, 0x3e);
  gain = fitShape(0);
  index = pyramidIndex(shape.from(1), 5);
  const low = LOW_SIX_SIZE + ((index >> 1) & 31);
  offer(row + ROWS * (index & 1) + (gain << 10) + (low << 12) + ((index >> 6) << 22), 29, -scores[gain]);
}

function offerWide(row: i32, sign: i32, gain: i32, index: i32): void {
  offer(2 * ROWS + row + (sign << 9) + (gain << 10) + (index << 13), 30, -scores[gain]);
}

function tryWideShape(row: i32): void {
  addPulses(none, SCALE_FACTORS, 5, shape, 0xfffe);
  const gain = fitShape(1);
  const index = pyramidIndex(shape.from(1), 15);
  offerWide(row, index & 1, gain, index >> 1);
}

function layContour(contour: i32, shift: i32): void {
  shape.clear(SCALE_FACTORS);
  for (let i = shift; i < shift + signsOf(contour); i++) shape[1 + i] = f32(CONTOURS[15 * contour + i]);
}

function tryContours(row: i32): void {
  for (let choice = 0; choice < 16; choice++) {
    layContour(choice >> 2, choice & 3);
    scores[choice] = dot(shape, magnitudes, SCALE_FACTORS) / sqrt(dot(shape, shape, SCALE_FACTORS));
  }
  const choice = indexOfLargest(scores, 16);
  const contour = choice >> 2;
  const shift = choice & 3;
  layContour(contour, shift);
  const gain = fitShape(2);
  let code = shift;
  for (let i = 1; i < signsOf(contour); i++) code = 2 * code + i32(shape[1 + shift + i] < 0);
  offerWide(row, i32(shape[1 + shift] < 0), gain, WIDE_SIZE + (contour << 13) + code);
}

export function quantizeShortEnvelope(scaleFactors: Floats, voicing: i32, field: Field): void {
  // A plain envelope saves a bit, and is favoured for it.
  const plain = nearestRow(plainEnvelopes, 2, scaleFactors);
  best.set(FIRST_PLAIN_ROW + plain, 9);
  bestError = -scores[plain] * 0.875;
  const row = nearestRow(commonEnvelopes, ROWS, scaleFactors);
  offer(512 + row, 10, -scores[row]);

  if (bestError >= GOOD_ERROR) {
    for (let i = 0; i < SCALE_FACTORS; i += 4)
      offset.setVec(i, sub(scaleFactors.vec(i), outlierMean(voicing, i)));
    const outlier = nearestRow(outliers, ROWS, offset);
    offer(512 + ROWS + outlier, 10, -scores[outlier]);
  }
  if (bestError > FAIR_ERROR) {
    const common = commonEnvelopes.from(SCALE_FACTORS * row);
    rotateResidual(common, common.from(8), scaleFactors);
    tryLowShapes(row);
    tryWideShape(row);
    tryContours(row);
  }
  field.set(best.value, best.bits);
}
