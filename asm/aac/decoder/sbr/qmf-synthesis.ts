// The synthesis QMF bank, which joins 64 complex bands into samples (ISO/IEC 14496-3, 4.6.18.4.2 and 4.6.18.4.3).
//
// A slot gives 128 numbers, the real parts of Σ X[k] e^(2πi (k + 1/2)(n - 127.5) / 128). They are the real and the
// imaginary parts of one FFT of 64 numbers: the even bands conjugated, and then the odd bands negated, from the top
// down. The window adds up halves of ten such slots.

import { Quad } from '../../../dsp/butterflies';
import { productIm, productRe, setTwiddle } from '../../../dsp/fft';
import { add, evens, mul, mulAdd, sub } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BANDS, CORE_BANDS, clearAbove, MAX_SLOTS, SLOTS_BEHIND, Subbands } from './matrix';
import { FULL_SCALE } from './qmf-analysis';
import { Passes, TWIDDLE_BYTES, work } from './qmf-passes';
import { windowAt } from './tables/window';

const TAPS = 640;

const window = changetype<Floats>(memory.data(TAPS * 4, 16));
const passes = changetype<Passes>(memory.data(TWIDDLE_BYTES, 16));
/** One, two and three sixteenths of a turn. */
const sixteenths = changetype<Quad>(memory.data(3 * 32, 16));
const fullRate = changetype<Floats>(memory.data(MAX_SLOTS * BANDS * 4, 16));

export function prepareSynthesis(): void {
  for (let n = 0; n < TAPS; n++) window[n] = windowAt(n) / (f32(BANDS) * FULL_SCALE);
  passes.prepare(16, 0.25, -127.5, 0.25);
  for (let i = 0; i < 12; i++) setTwiddle(sixteenths, i, f64(1 + (i >> 2)) / 16);
}

function evenBands(x: Floats): v128 {
  return evens(x.vec(0), x.vec(4));
}

function oddBandsDown(x: Floats): v128 {
  return v128.shuffle<f32>(x.vec(4), x.vec(0), 3, 1, 7, 5);
}

/** Swapping the parts of a number conjugates it and turns it by a quarter, which the twiddles undo. */
function firstPass(row: Subbands): void {
  for (let j = 0; j < 16; j += 4) {
    const rising = row.higher(2 * j);
    const falling = row.higher(24 - 2 * j);
    const bRe = evenBands(rising.higher(32).imaginaries);
    const dRe = oddBandsDown(falling.reals);
    const bIm = evenBands(rising.higher(32).reals);
    const dIm = oddBandsDown(falling.imaginaries);
    // Legs 2 and 3 are negated, and legs 1 and 3 are turned by an eighth.
    const root = sixteenths.at(1).re;
    const oddRe = mul(root, sub(bRe, dRe));
    const oddIm = mul(root, sub(bIm, dIm));
    const sideRe = mul(root, add(bRe, dRe));
    const sideIm = mul(root, add(bIm, dIm));
    const aRe = evenBands(rising.imaginaries);
    const cRe = oddBandsDown(falling.higher(32).reals);
    const aIm = evenBands(rising.reals);
    const cIm = oddBandsDown(falling.higher(32).imaginaries);
    passes.first(
      j,
      sub(aRe, cRe),
      sub(aIm, cIm),
      add(oddRe, oddIm),
      sub(oddIm, oddRe),
      add(aRe, cRe),
      add(aIm, cIm),
      add(sideRe, sideIm),
      sub(sideIm, sideRe),
    );
  }
}

function putTurned(target: Subbands, re: v128, im: v128, w: Quad): void {
  target.put(productRe(re, im, w), productIm(re, im, w));
}

function lastPass(row: Subbands): void {
  for (let a = work; a !== work.at(4); a = a.at(1), row = row.higher(4)) {
    const evenRe = add(a.re, a.at(8).re);
    const midRe = sub(a.re, a.at(8).re);
    const evenIm = add(a.im, a.at(8).im);
    const midIm = sub(a.im, a.at(8).im);
    const oddRe = add(a.at(4).re, a.at(12).re);
    const sideRe = sub(a.at(4).re, a.at(12).re);
    const oddIm = add(a.at(4).im, a.at(12).im);
    const sideIm = sub(a.at(4).im, a.at(12).im);
    row.put(add(evenRe, oddRe), add(evenIm, oddIm));
    const root = sixteenths.at(1).re;
    const re = mul(root, sub(evenRe, oddRe));
    const im = mul(root, sub(evenIm, oddIm));
    row.higher(32).put(add(re, im), sub(im, re));
    putTurned(row.higher(16), add(midRe, sideIm), sub(midIm, sideRe), sixteenths);
    putTurned(row.higher(48), sub(midRe, sideIm), add(midIm, sideRe), sixteenths.at(2));
  }
}

function transform(row: Subbands): void {
  firstPass(row);
  passes.second(16);
  lastPass(row);
}

function applyWindow(rows: Subbands, slots: i32, output: Floats): void {
  for (let j = 0; j < BANDS; j += 4) {
    const w = window.from(j);
    const w0 = w.vec(0);
    const w1 = w.vec(64);
    const w2 = w.vec(128);
    const w3 = w.vec(192);
    const w4 = w.vec(256);
    const w5 = w.vec(320);
    const w6 = w.vec(384);
    const w7 = w.vec(448);
    const w8 = w.vec(512);
    const w9 = w.vec(576);
    let v = rows.higher(j);
    let y = output.from(j);
    for (let left = slots; left > 0; left--, v = v.later(1), y = y.from(BANDS)) {
      let even = mulAdd(mul(w0, v.re), w2, v.later(-2).re);
      let odd = mulAdd(mul(w1, v.later(-1).im), w3, v.later(-3).im);
      even = mulAdd(even, w4, v.later(-4).re);
      odd = mulAdd(odd, w5, v.later(-5).im);
      even = mulAdd(even, w6, v.later(-6).re);
      odd = mulAdd(odd, w7, v.later(-7).im);
      even = mulAdd(even, w8, v.later(-8).re);
      odd = mulAdd(odd, w9, v.later(-9).im);
      y.setVec(0, add(even, odd));
    }
  }
}

/**
 * Turns `slots` rows into 64 samples each, and overwrites them. `past` keeps `SLOTS_BEHIND` rows between frames.
 * The downsampled bank of the standard gives every other sample of what the lower 32 bands give here.
 */
export function synthesize(
  rows: Subbands,
  slots: i32,
  past: Subbands,
  downsampled: bool,
  output: Floats,
): void {
  if (downsampled) clearAbove(rows, slots, CORE_BANDS);
  rows.later(-SLOTS_BEHIND).copyRows(past, SLOTS_BEHIND);
  for (let slot = 0; slot < slots; slot++) transform(rows.later(slot));
  past.copyRows(rows.later(slots - SLOTS_BEHIND), SLOTS_BEHIND);
  applyWindow(rows, slots, downsampled ? fullRate : output);
  if (!downsampled) return;
  for (let n = 0; n < slots * CORE_BANDS; n += 4)
    output.setVec(n, evens(fullRate.vec(2 * n), fullRate.vec(2 * n + 4)));
}
