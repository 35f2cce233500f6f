// The analysis QMF bank, which splits the core's samples into 32 complex bands (ISO/IEC 14496-3, 4.6.18.4.1).
//
// The 320 samples under the window are folded into 64, r, and band k is Σ r[j] e^(-2πi (k + 1/2)(j - 62.75) / 64).
// For even k, that is an FFT of the 32 numbers r[j] - i r[j + 32]. Its upper half gives the odd
// bands, conjugated and from the top down.

import { Quad } from '../../../dsp/butterflies';
import { setTwiddle } from '../../../dsp/fft';
import {
  add,
  firstLanes,
  larger,
  mul,
  mulAdd,
  mulSub,
  reversed,
  smaller,
  splat,
  sub,
  zeros,
  zipHigh,
  zipLow,
} from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BANDS, CORE_BANDS, MAX_SLOTS, Subbands } from './matrix';
import { Passes, TWIDDLE_BYTES, work } from './qmf-passes';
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
const passes = changetype<Passes>(memory.data(TWIDDLE_BYTES, 16));
/** The turn of each leg of the first pass. */
const legTurns = changetype<Quad>(memory.data(4 * 32, 16));
/** For every four bands, a mask of those that are kept. */
const masks = changetype<Floats>(memory.data(CORE_BANDS * 4, 16));

export function prepareAnalysis(): void {
  for (let t = 0; t < TAPS; t++) {
    window[t] = ((t & CORE_BANDS) === 0 ? 2 : -2) * FULL_SCALE * windowAt(2 * (TAPS - 1 - t));
  }
  passes.prepare(8, -62.75, 0.25, 0);
  for (let i = 0; i < 16; i++) setTwiddle(legTurns, i, f64(i >> 2) / 16);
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

/** Folds the input into the rows, and turns each number as its leg needs. */
function fold(input: Floats, slots: i32, rows: Subbands): void {
  for (let j = 0; j < CORE_BANDS; j += 4) {
    const cos = legTurns.at(j >> 3).re;
    const sin = legTurns.at(j >> 3).im;
    const w = window.from(j);
    const w0 = w.vec(0);
    const w1 = w.vec(32);
    const w2 = w.vec(64);
    const w3 = w.vec(96);
    const w4 = w.vec(128);
    const w5 = w.vec(160);
    const w6 = w.vec(192);
    const w7 = w.vec(224);
    const w8 = w.vec(256);
    const w9 = w.vec(288);
    let x = input.from(j);
    let row = rows.higher(j);
    for (let left = slots; left > 0; left--, x = x.from(CORE_BANDS), row = row.later(1)) {
      const late = x.from(256);
      const re = mulAdd(
        mulAdd(mulAdd(mulAdd(mul(w0, x.vec(0)), w2, x.vec(64)), w4, x.vec(128)), w6, x.vec(192)),
        w8,
        late.vec(0),
      );
      const im = mulAdd(
        mulAdd(mulAdd(mulAdd(mul(w1, x.vec(32)), w3, x.vec(96)), w5, x.vec(160)), w7, x.vec(224)),
        w9,
        late.vec(32),
      );
      row.put(mulSub(mul(re, cos), im, sin), mulAdd(mul(re, sin), im, cos));
    }
  }
}

function firstPass(row: Subbands): void {
  for (let j = 0; j < 8; j += 4) {
    const a = row.higher(j);
    const b = a.higher(8);
    const c = a.higher(16);
    const d = a.higher(24);
    passes.first(
      j,
      add(a.re, c.re),
      add(a.im, c.im),
      add(b.re, d.re),
      add(b.im, d.im),
      sub(a.re, c.re),
      sub(a.im, c.im),
      sub(b.re, d.re),
      sub(b.im, d.im),
    );
  }
}

/** The upper half of the FFT is turned by three eighths here, before it is conjugated. */
function lastPass(row: Subbands, bandCount: i32): void {
  let k = 0;
  for (let even = work, odd = work.at(3); k < bandCount; k += 8, even = even.at(1), odd = odd.at(-1)) {
    const evenRe = add(even.re, even.at(4).re);
    const evenIm = add(even.im, even.at(4).im);
    const root = legTurns.at(2).re;
    const re = mul(root, reversed(sub(odd.re, odd.at(4).re)));
    const im = mul(root, reversed(sub(odd.im, odd.at(4).im)));
    const oddRe = sub(im, re);
    const oddIm = add(im, re);
    const low = masks.vec(k);
    const high = masks.vec(k + 4);
    row.higher(k).put(v128.and(zipLow(evenRe, oddRe), low), v128.and(zipLow(evenIm, oddIm), low));
    row.higher(k + 4).put(v128.and(zipHigh(evenRe, oddRe), high), v128.and(zipHigh(evenIm, oddIm), high));
  }
  for (; k < BANDS; k += 8) {
    row.higher(k).put(zeros(), zeros());
    row.higher(k + 4).put(zeros(), zeros());
  }
}

/** Fills `slots` rows from the input of a channel. The bands from `bandCount` upwards become zero. */
export function analyze(channel: i32, slots: i32, bandCount: i32, rows: Subbands): void {
  for (let k = 0; k < CORE_BANDS; k += 4) masks.setVec(k, firstLanes(bandCount - k));
  fold(inputs.from(channel * INPUT_FLOATS), slots, rows);
  for (let slot = 0; slot < slots; slot++) {
    firstPass(rows.later(slot));
    passes.second(8);
    lastPass(rows.later(slot), bandCount);
  }
}
