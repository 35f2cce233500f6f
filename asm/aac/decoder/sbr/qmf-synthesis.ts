// The synthesis QMF bank, which joins 64 complex bands into samples (ISO/IEC 14496-3, 4.6.18.4.2 and 4.6.18.4.3).
//
// A slot gives 128 numbers, the real parts of Σ X[k] e^(2πi (k + 1/2)(n - 127.5) / 128). They are the real and the
// imaginary parts of one FFT of 64 numbers between two twiddles: the even bands conjugated, and then the odd bands from
// the top down. The window adds up halves of ten such slots.

import { Quad } from '../../../dsp/butterflies';
import { Fft, productIm, productRe, setTwiddle } from '../../../dsp/fft';
import { add, evens, mul, mulAdd, odds, reversed } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BANDS, CORE_BANDS, clearAbove, MAX_SLOTS, SLOTS_BEHIND, Subbands } from './matrix';
import { FULL_SCALE } from './qmf-analysis';
import { windowAt } from './tables/window';

const TAPS = 640;

const window = changetype<Floats>(memory.data(TAPS * 4, 16));
const before = changetype<Quad>(memory.data(BANDS * 8, 16));
const after = changetype<Quad>(memory.data(BANDS * 8, 16));
const fft = changetype<Fft>(memory.data(1024, 16));
const turned = changetype<Subbands>(memory.data(1024, 16));
const fullRate = changetype<Floats>(memory.data(MAX_SLOTS * BANDS * 4, 16));

export function prepareSynthesis(): void {
  Fft.init(changetype<usize>(fft), BANDS);
  for (let n = 0; n < TAPS; n++) window[n] = windowAt(n) / (f32(BANDS) * FULL_SCALE);
  for (let m = 0; m < BANDS; m++) {
    setTwiddle(before, m, (m * -127.5) / 64 + (m < 32 ? 0 : 0.5));
    setTwiddle(after, m, (m - 127.5) / 256);
  }
}

function transform(row: Subbands): void {
  for (let i = 0; i < 8; i++) {
    const low = row.higher(8 * i);
    const high = low.higher(4);
    const evenRe = evens(low.re, high.re);
    const evenIm = f32x4.neg(evens(low.im, high.im));
    const oddRe = reversed(odds(low.re, high.re));
    const oddIm = reversed(odds(low.im, high.im));
    turned
      .higher(4 * i)
      .put(productRe(evenRe, evenIm, before.at(i)), productIm(evenRe, evenIm, before.at(i)));
    turned
      .higher(60 - 4 * i)
      .put(productRe(oddRe, oddIm, before.at(15 - i)), productIm(oddRe, oddIm, before.at(15 - i)));
  }
  const bins = fft.forward(turned.reals, turned.imaginaries);
  for (let i = 0; i < 16; i++) {
    const bin = bins.at(i);
    row.higher(4 * i).put(productRe(bin.re, bin.im, after.at(i)), productIm(bin.re, bin.im, after.at(i)));
  }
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
