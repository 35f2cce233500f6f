// The matrices that mix the mono and the decorrelated signal into left and right (ISO/IEC 14496-3, 8.6.4.6.2 and
// 8.6.4.6.3). A vector holds h11, h12, h21 and h22: left is h11 mono + h21 decorrelated, and right has the other two.

import { Quad } from '../../../dsp/butterflies';
import { cosTurns, exp2, LOG2_10, sinTurns } from '../../../dsp/math';
import { mul, zeros } from '../../../dsp/simd';
import { Bytes, Floats } from '../../../memory/views';
import { squareOf } from '../sbr/prediction';
import { mapBands } from './band-mapping';
import { hasManyBands, MAX_ICC, maxIid } from './parameters';
import { bandCount, Indices, MANY_BANDS, Parameter, Stereo } from './state';

/** The differences in intensity in decibels, from 0 upwards: 8 for the coarse steps, and then 16 for the fine ones. */
const DECIBELS = changetype<Bytes>(
  memory.data<u8>([0, 2, 4, 7, 10, 14, 18, 25, 0, 2, 4, 6, 8, 10, 13, 16, 19, 22, 25, 30, 35, 40, 45, 50]),
);
const COHERENCES = changetype<Floats>(memory.data<f32>([1, 0.937, 0.84118, 0.60092, 0.36764, 0, -0.589, -1]));
/** The angles whose cosines those are, in radians. */
const ANGLES = changetype<Floats>(
  memory.data<f32>([0, 0.35685527, 0.57133466, 0.92614472, 1.1943263, 1.5707963, 2.2006171, 3.1415927]),
);
/** The cosines of eighths of a turn. */
const EIGHTHS = changetype<Floats>(
  memory.data<f32>([1, 0.70710678, 0, -0.70710678, -1, -0.70710678, 0, 0.70710678]),
);
const SQRT_2: f64 = 1.4142135623730951;

/** The coarse indices of IID and then the fine ones, and where 0 dB lies among each. */
const IID_COUNT = 46;
const COARSE_MIDDLE = 7;
const FINE_MIDDLE = 30;

const table = changetype<Floats>(memory.data(2 * IID_COUNT * (MAX_ICC + 1) * 16, 16));
const values = changetype<Floats>(memory.data(MANY_BANDS * 16, 16));

function entryOf(byRotation: bool, iid: i32, icc: i32): Floats {
  return table.from(4 * ((i32(byRotation) * IID_COUNT + iid) * (MAX_ICC + 1) + icc));
}

/** Procedure A. `ratio` is the amplitude of the left channel over that of the right. */
function setScaled(h: Floats, ratio: f64, angle: f64): void {
  const right = sqrt(2 / (1 + ratio * ratio));
  const left = ratio * right;
  const alpha = angle / (4 * 3.141592653589793);
  const beta = (alpha * (right - left)) / SQRT_2;
  h[0] = f32(left * cosTurns(beta + alpha));
  h[1] = f32(right * cosTurns(beta - alpha));
  h[2] = f32(left * sinTurns(beta + alpha));
  h[3] = f32(right * sinTurns(beta - alpha));
}

/** Procedure B. The standard's angles α and γ are known by the cosines of their doubles, so no arc tangent is needed. */
function setRotated(h: Floats, ratio: f64, coherence: f64): void {
  const difference = ratio * ratio - 1;
  const cross = 2 * ratio * max(coherence, 0.05);
  const length = sqrt(difference * difference + cross * cross);
  const cosAlpha = sqrt((1 + difference / length) / 2);
  const sinAlpha = sqrt((1 - difference / length) / 2);
  const doubleGamma = min(length / (ratio * ratio + 1), 1);
  h[0] = f32(cosAlpha * sqrt(1 + doubleGamma));
  h[1] = f32(sinAlpha * sqrt(1 + doubleGamma));
  h[2] = f32(-sinAlpha * sqrt(1 - doubleGamma));
  h[3] = f32(cosAlpha * sqrt(1 - doubleGamma));
}

export function prepareMatrices(): void {
  for (let iid = 0; iid < IID_COUNT; iid++) {
    const isFine = iid > 2 * COARSE_MIDDLE;
    const steps = iid - (isFine ? FINE_MIDDLE : COARSE_MIDDLE);
    const decibels = f64(DECIBELS[(isFine ? 8 : 0) + abs(steps)]);
    const ratio = exp2(((steps < 0 ? -decibels : decibels) * LOG2_10) / 20);
    for (let icc = 0; icc <= MAX_ICC; icc++) {
      setScaled(entryOf(false, iid, icc), ratio, ANGLES[icc]);
      setRotated(entryOf(true, iid, icc), ratio, COHERENCES[icc]);
    }
  }
}

/** A part of the sum of the last three phases, each with half the weight of the next. `shift` is 0 for the real part. */
function smoothedPhase(past: Indices, index: i32, shift: i32): f32 {
  return (
    0.25 * EIGHTHS[(past[0] - shift) & 7] +
    0.5 * EIGHTHS[(past[1] - shift) & 7] +
    EIGHTHS[(index - shift) & 7]
  );
}

/** Turns the left channel's part of a real matrix by OPD, and the right channel's by OPD less IPD. */
function addPhases(h: Quad, past: Indices, ipd: i32, opd: i32): void {
  const ipdRe = smoothedPhase(past, ipd, 0);
  const ipdIm = smoothedPhase(past, ipd, 2);
  const leftRe = smoothedPhase(past.from(2), opd, 0);
  const leftIm = smoothedPhase(past.from(2), opd, 2);
  past[0] = past[1];
  past[1] = i8(ipd);
  past[2] = past[3];
  past[3] = i8(opd);
  const rightRe = leftRe * ipdRe + leftIm * ipdIm;
  const rightIm = leftIm * ipdRe - leftRe * ipdIm;
  const re = f32x4(leftRe, rightRe, leftRe, rightRe);
  const im = f32x4(leftIm, rightIm, leftIm, rightIm);
  const scaled = f32x4.div(h.re, f32x4.sqrt(squareOf(re, im)));
  h.put(mul(scaled, re), mul(scaled, im));
}

/** Sets `matrices` to those that the bands reach at the end of an envelope. */
export function findMatrices(stereo: Stereo, envelope: i32, matrices: Quad): void {
  const header = stereo.header;
  const many = header.hasManyBands;
  const indices = stereo.indices(envelope);
  for (let band = 0; band < MANY_BANDS; band++) {
    const shorts = v128.load8x8_s(indices.from(4 * band).address);
    values.setVec(4 * band, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(shorts)));
  }
  const mapsIid = -i32(hasManyBands(header.phaseMode) !== many);
  const mapsIcc = -i32(hasManyBands(header.iccMode) !== many);
  if ((mapsIid | mapsIcc) !== 0) mapBands(values, 4, i32x4(mapsIid, mapsIcc, mapsIid, mapsIid), many);

  const most = maxIid(header.phaseMode);
  const middle = most > COARSE_MIDDLE ? FINE_MIDDLE : COARSE_MIDDLE;
  for (let band = 0; band < bandCount(many); band++) {
    const value = values.from(4 * band);
    // Indices that were held through a change to coarse steps may lie outside them.
    const iid = min(max(i32(value[Parameter.Iid]), -most), most);
    const h = matrices.at(band);
    h.put(entryOf(header.mixesByRotation, middle + iid, i32(value[Parameter.Icc])).vec(0), zeros());
    if (header.hasPhases) {
      addPhases(h, stereo.pastPhases.from(4 * band), i32(value[Parameter.Ipd]), i32(value[Parameter.Opd]));
    }
  }
}
