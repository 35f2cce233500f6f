// Mixes a column of the mono and the decorrelated signal into left and right, in place, with matrices that move evenly
// from one envelope's to the next (ISO/IEC 14496-3, 8.6.4.6.4).

import { Quad } from '../../../dsp/butterflies';
import { productIm, productRe } from '../../../dsp/fft';
import { add, mul, mulAdd, mulSub, splat, sub } from '../../../dsp/simd';
import { gather } from '../../../dsp/vector';
import { Floats } from '../../../memory/views';
import { Subbands } from '../sbr/matrix';
import { Column } from './columns';
import { BAND_ROOM } from './state';
import { transientGains } from './transients';

/** h11, h12, h21 and h22, each for the four lanes of the column, and then their steps. */
const moving = changetype<Quad>(memory.data(8 * 32, 16));
const steps = moving.at(4);

/** Sets `moving` and `steps` for a way of `slots` from one set of matrices to another. */
function plan(column: Column, from: Quad, to: Quad, slots: i32, isComplex: bool): void {
  const places = i32x4.shl(column.bands, 3);
  const perSlot = splat(1 / f32(slots));
  const parts = isComplex ? 8 : 4;
  for (let i = 0; i < parts; i++) {
    const signs = i < 4 ? i32x4.splat(0) : column.mirrored;
    const start = v128.xor(gather(changetype<Floats>(from).from(i), places), signs);
    const end = v128.xor(gather(changetype<Floats>(to).from(i), places), signs);
    const at = 8 * (i & 3) + (i & 4);
    changetype<Floats>(moving).setVec(at, start);
    changetype<Floats>(steps).setVec(at, mul(sub(end, start), perSlot));
  }
}

function mixReal(column: Column, left: Subbands, right: Subbands, gains: Floats, slots: i32): void {
  const bands = column.bands;
  let h11 = moving.re;
  let h12 = moving.at(1).re;
  let h21 = moving.at(2).re;
  let h22 = moving.at(3).re;
  for (; slots > 0; slots--, left = left.later(1), right = right.later(1), gains = gains.from(BAND_ROOM)) {
    h11 = add(h11, steps.re);
    h12 = add(h12, steps.at(1).re);
    h21 = add(h21, steps.at(2).re);
    h22 = add(h22, steps.at(3).re);
    const gain = gather(gains, bands);
    const monoRe = left.re;
    const monoIm = left.im;
    const echoRe = mul(right.re, gain);
    const echoIm = mul(right.im, gain);
    left.put(mulAdd(mul(h11, monoRe), h21, echoRe), mulAdd(mul(h11, monoIm), h21, echoIm));
    right.put(mulAdd(mul(h12, monoRe), h22, echoRe), mulAdd(mul(h12, monoIm), h22, echoIm));
  }
}

function mixComplex(column: Column, left: Subbands, right: Subbands, gains: Floats, slots: i32): void {
  for (; slots > 0; slots--, left = left.later(1), right = right.later(1), gains = gains.from(BAND_ROOM)) {
    const gain = gather(gains, column.bands);
    const monoRe = left.re;
    const monoIm = left.im;
    const echoRe = mul(right.re, gain);
    const echoIm = mul(right.im, gain);
    for (let i = 0; i < 4; i++) {
      const h = moving.at(i);
      h.put(add(h.re, steps.at(i).re), add(h.im, steps.at(i).im));
    }
    for (let side = 0; side < 2; side++) {
      const mono = moving.at(side);
      const echo = moving.at(side + 2);
      (side === 0 ? left : right).put(
        mulSub(mulAdd(productRe(monoRe, monoIm, mono), echoRe, echo.re), echoIm, echo.im),
        mulAdd(mulAdd(productIm(monoRe, monoIm, mono), echoRe, echo.im), echoIm, echo.re),
      );
    }
  }
}

/** Mixes the slots from `start` to `end`. The decorrelated signal in `right` first gets its `transientGains`. */
export function mix(
  column: Column,
  left: Subbands,
  right: Subbands,
  start: i32,
  end: i32,
  from: Quad,
  to: Quad,
  isComplex: bool,
): void {
  if (end === start) return;
  plan(column, from, to, end - start, isComplex);
  const gains = transientGains.from(start * BAND_ROOM);
  if (isComplex) mixComplex(column, left.later(start), right.later(start), gains, end - start);
  else mixReal(column, left.later(start), right.later(start), gains, end - start);
}
