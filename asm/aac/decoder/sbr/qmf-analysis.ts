// The analysis QMF bank, which splits the core's samples into 32 complex bands (ISO/IEC 14496-3, 4.6.18.4.1).
//
// The 320 samples under the window are folded into 64, r, and band k is Σ r[j] e^(-2πi (k + 1/2)(j - 62.75) / 64).
// For even k, that is an FFT of the 32 numbers r[j] - i r[j + 32], between two twiddles. Its upper half gives the odd
// bands, conjugated and from the top down.

import { Quad } from '../../../dsp/butterflies';
import { Fft, productIm, productRe, setTwiddle } from '../../../dsp/fft';
import {
  firstLanes,
  larger,
  mul,
  mulAdd,
  reversed,
  smaller,
  splat,
  zeros,
  zipHigh,
  zipLow,
} from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BANDS, CORE_BANDS, MAX_SLOTS, Subbands } from './matrix';
import { windowAt } from './tables/window';

const TAPS = 320;
/** The samples of earlier frames that the window covers. */
export const ANALYSIS_PAST = TAPS - CORE_BANDS;
/** The levels of the standard are those of 16-bit samples. */
export const FULL_SCALE: f32 = 32768;
/** Samples are limited to this many times full scale, so that no energy overflows in a later stage. */
const HEADROOM: f32 = 256;

const INPUT_FLOATS = ANALYSIS_PAST + MAX_SLOTS * CORE_BANDS;
const inputs = changetype<Floats>(memory.data(2 * INPUT_FLOATS * 4, 16));
const window = changetype<Floats>(memory.data(TAPS * 4, 16));
const before = changetype<Quad>(memory.data(CORE_BANDS * 8, 16));
const after = changetype<Quad>(memory.data(CORE_BANDS * 8, 16));
const fft = changetype<Fft>(memory.data(512, 16));

export function prepareAnalysis(): void {
  Fft.init(changetype<usize>(fft), CORE_BANDS);
  for (let t = 0; t < TAPS; t++) {
    window[t] = ((t & CORE_BANDS) === 0 ? 2 : -2) * FULL_SCALE * windowAt(2 * (TAPS - 1 - t));
  }
  for (let j = 0; j < CORE_BANDS; j++) {
    setTwiddle(before, j, (j - 62.75) / 128);
    setTwiddle(after, j, (j * -62.75) / 32 - (j < 16 ? 0 : 0.25));
  }
}

/** Copies a frame of the core's samples for `analyze`, as channel 0 or 1, behind `past`, which is then moved on. */
export function takeInput(channel: i32, samples: Floats, slots: i32, past: Floats): void {
  const input = inputs.from(channel * INPUT_FLOATS);
  const length = slots * CORE_BANDS;
  input.copy(past, ANALYSIS_PAST);
  const frame = input.from(ANALYSIS_PAST);
  const highest = splat(HEADROOM);
  const lowest = splat(-HEADROOM);
  for (let n = 0; n < length; n += 4) frame.setVec(n, larger(smaller(samples.vec(n), highest), lowest));
  past.copy(input.from(length), ANALYSIS_PAST);
}

function foldAt(x: Floats, w: Floats): v128 {
  let sum = mul(x.vec(0), w.vec(0));
  sum = mulAdd(sum, x.vec(64), w.vec(64));
  sum = mulAdd(sum, x.vec(128), w.vec(128));
  sum = mulAdd(sum, x.vec(192), w.vec(192));
  return mulAdd(sum, x.from(256).vec(0), w.from(256).vec(0));
}

function fold(input: Floats, slots: i32, rows: Subbands): void {
  for (let j = 0; j < CORE_BANDS; j += 4) {
    const turn = before.at(j >> 2);
    let x = input.from(j);
    let row = rows.higher(j);
    for (let left = slots; left > 0; left--, x = x.from(CORE_BANDS), row = row.later(1)) {
      const re = foldAt(x, window.from(j));
      const im = foldAt(x.from(CORE_BANDS), window.from(j + CORE_BANDS));
      row.put(productRe(re, im, turn), productIm(re, im, turn));
    }
  }
}

/** Fills `slots` rows from the input of a channel. The bands from `bandCount` upwards become zero. */
export function analyze(channel: i32, slots: i32, bandCount: i32, rows: Subbands): void {
  fold(inputs.from(channel * INPUT_FLOATS), slots, rows);
  for (let slot = 0; slot < slots; slot++) {
    const row = rows.later(slot);
    const bins = fft.forward(row.reals, row.imaginaries);
    let k = 0;
    for (; k < bandCount; k += 8) {
      const i = k >> 3;
      const even = bins.at(i);
      const odd = bins.at(7 - i);
      const evenRe = productRe(even.re, even.im, after.at(i));
      const evenIm = productIm(even.re, even.im, after.at(i));
      const oddRe = reversed(productRe(odd.re, odd.im, after.at(7 - i)));
      const oddIm = reversed(f32x4.neg(productIm(odd.re, odd.im, after.at(7 - i))));
      const low = firstLanes(bandCount - k);
      const high = firstLanes(bandCount - k - 4);
      row.higher(k).put(v128.and(zipLow(evenRe, oddRe), low), v128.and(zipLow(evenIm, oddIm), low));
      row.higher(k + 4).put(v128.and(zipHigh(evenRe, oddRe), high), v128.and(zipHigh(evenIm, oddIm), high));
    }
    for (; k < BANDS; k += 4) row.higher(k).put(zeros(), zeros());
  }
}
