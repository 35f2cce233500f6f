// The spectral envelope of a short frame, in 9, 10, 29 or 30 bits. A row of nine bits comes first:
//
//   510, 511     two plain envelopes
//   0 to 339     and a 1: one of 170 common envelopes, or of 170 outliers
//   0 to 339     and a 0: a common one, with a sign in the upper half; 2 bits of gain; 17 of a low shape
//   340 to 509   a common one; a sign; 3 bits of gain; 17 of a wide shape, or of a contour with signs
//
// A shape is a vector of pulses on the DCT's functions from the second on.

import { add, mul, splat, zeros } from '../../dsp/simd';
import { pyramidVector } from '../../lc3/pyramid';
import { addShape } from '../../lc3/sns-codebook';
import { SCALE_FACTORS } from '../../lc3/sns-shaping';
import { HIGH_CODEBOOK, LOW_CODEBOOK } from '../../lc3/tables/sns';
import { Floats } from '../../memory/views';
import { CONTOURS, OUTLIER_MEANS, OUTLIERS, ROW_PAIRS, SHAPE_GAINS, SLOPED_ENVELOPE } from '../tables/sns';

export const ROWS = 170;
export const FIRST_PLAIN_ROW = 3 * ROWS;
/** The pyramid indices, less the sign, of 6 and of 8 pulses in 5 places, and of 5 in 15. */
export const LOW_SIX_SIZE = 985;
const LOW_EIGHT_SIZE = 2945;
export const WIDE_SIZE = 103503;

// Rows of 16. The search takes four at a time, so each table has two spare ones.
export const plainEnvelopes = changetype<Floats>(memory.data(4 * SCALE_FACTORS * 4, 16));
export const commonEnvelopes = changetype<Floats>(memory.data((ROWS + 2) * SCALE_FACTORS * 4, 16));
export const outliers = changetype<Floats>(memory.data((ROWS + 2) * SCALE_FACTORS * 4, 16));
const pulses = changetype<Floats>(memory.data(SCALE_FACTORS * 4, 16));

/** In units of 1/2048. */
function halfRowValue(codebook: Floats, row: i32, index: i32, reverses: bool, negates: bool): f32 {
  return nearest(codebook[8 * row + (reverses ? 7 - index : index)] * (negates ? -2048 : 2048));
}

export function prepareCodebooks(): void {
  for (let i = 0; i < SCALE_FACTORS; i++) plainEnvelopes[SCALE_FACTORS + i] = f32(SLOPED_ENVELOPE[i]) / 2048;
  for (let i = 0; i < ROWS * SCALE_FACTORS; i++) outliers[i] = (f32(OUTLIERS[i]) * 86) / 2048;
  for (let row = 0; row < ROWS; row++) {
    const pair = i32(ROW_PAIRS[row]);
    const envelope = commonEnvelopes.from(SCALE_FACTORS * row);
    let sum: f32 = 0;
    for (let i = 0; i < 8; i++) {
      envelope[i] = halfRowValue(LOW_CODEBOOK, (pair >> 5) & 31, i, row >= 130, (pair & 0x800) !== 0);
      envelope[8 + i] = halfRowValue(
        HIGH_CODEBOOK,
        pair & 31,
        i,
        (row >= 88 && row < 130) || row >= 154,
        (pair & 0x400) !== 0,
      );
      sum += envelope[i] + envelope[8 + i];
    }
    for (let i = 0; i < SCALE_FACTORS; i++) envelope[i] = (envelope[i] - floor(sum / 16)) / 2048;
  }
}

/** Four values of the mean that outliers have at this `voicing`. */
export function outlierMean(voicing: i32, first: i32): v128 {
  const units = v128.load16x4_s(OUTLIER_MEANS.from(SCALE_FACTORS * voicing + first).address);
  return mul(splat(1 / 2048.0), f32x4.convert_i32x4_s(units));
}

/** 0 for a gain that the shape does not have. */
export function shapeGain(shape: i32, index: i32): f32 {
  return f32(SHAPE_GAINS[8 * shape + index]) / 16;
}

export function signsOf(contour: i32): i32 {
  return contour === 3 ? 10 : 12;
}

/** Six pulses in five places and two in the next eight, or all eight in the five. */
function decodeLowShape(sign: i32, low: i32, high: i32): bool {
  if (low < LOW_SIX_SIZE) {
    pyramidVector(2 * low + sign, 6, pulses.from(1), 5);
    pyramidVector(high, 2, pulses.from(6), 8);
    return true;
  }
  const index = (high << 5) + low - LOW_SIX_SIZE;
  if (low - LOW_SIX_SIZE >= 32 || index >= LOW_EIGHT_SIZE) return false;
  pyramidVector(2 * index + sign, 8, pulses.from(1), 5);
  return true;
}

/** From the top bit of `code` down: the contour, where its signs start, and those after the first. */
function decodeContour(sign: i32, code: i32): bool {
  const contour = code >> 13;
  const count = signsOf(contour);
  const shift = (code & 0x1fff) >> (count - 1);
  if (shift > 3) return false;
  for (let i = 0; i < count; i++) {
    const negative = i === 0 ? sign : (code >> (count - 1 - i)) & 1;
    pulses[1 + shift + i] = f32(i32(CONTOURS[15 * contour + shift + i]) * (1 - 2 * negative));
  }
  return true;
}

/** Decodes the low bits of `code`, and returns how many those are, or 0 if they stand for nothing. */
export function decodeShortEnvelope(code: i32, voicing: i32, scaleFactors: Floats): i32 {
  const row = code & 511;
  const flag = (code >> 9) & 1;
  if (row >= FIRST_PLAIN_ROW) {
    scaleFactors.copy(plainEnvelopes.from(SCALE_FACTORS * (row & 1)), SCALE_FACTORS);
    return 9;
  }
  const common = commonEnvelopes.from(SCALE_FACTORS * (row % ROWS));
  if (row < 2 * ROWS && flag === 1) {
    const outlier = outliers.from(SCALE_FACTORS * (row % ROWS));
    for (let i = 0; i < SCALE_FACTORS; i += 4)
      scaleFactors.setVec(i, row < ROWS ? common.vec(i) : add(outlier.vec(i), outlierMean(voicing, i)));
    return 10;
  }

  for (let i = 0; i < SCALE_FACTORS; i += 4) pulses.setVec(i, zeros());
  if (row < 2 * ROWS) {
    if (!decodeLowShape(row / ROWS, (code >> 12) & 1023, (code >> 22) & 127)) return 0;
    addShape(common, common.from(8), pulses, shapeGain(0, (code >> 10) & 3), scaleFactors);
    return 29;
  }
  const index = (code >> 13) & 0x1ffff;
  if (index < WIDE_SIZE) pyramidVector(2 * index + flag, 5, pulses.from(1), 15);
  else if (!decodeContour(flag, index - WIDE_SIZE)) return 0;
  addShape(
    common,
    common.from(8),
    pulses,
    shapeGain(index < WIDE_SIZE ? 1 : 2, (code >> 10) & 7),
    scaleFactors,
  );
  return 30;
}
