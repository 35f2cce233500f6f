// The DCT-IV of 1024 lines, which nearly every frame takes. It is that of asm/dsp/dct4.ts, an FFT of 512 between two
// twiddles, in half as many passes over one buffer.
//
// The first pass turns the input and puts a transform of 128 in each lane. Three passes of radix 4, 4 and 8 work in
// place, which leaves the quads out of order. The last pass turns them and writes each to its place.

import { Quad } from '../dsp/butterflies';
import { productIm, productRe, putColumns, setTwiddle } from '../dsp/fft';
import { cosTurns, sinTurns } from '../dsp/math';
import {
  add,
  evens,
  largestInt,
  mul,
  mulAdd,
  mulSub,
  odds,
  reversed,
  splat,
  sub,
  zipHigh,
  zipLow,
} from '../dsp/simd';
import { Bytes, Floats } from '../memory/views';
import { largerBits } from './peak';

const SIZE = 1024;
const QUADS = SIZE / 8;

const work = changetype<Quad>(memory.data(QUADS * 32, 16));
/** Four quads for every four that the first pass writes. */
const firstTwiddles = changetype<Quad>(memory.data(QUADS * 32, 16));
/** Three complex numbers for each butterfly of the second pass. The third takes every fourth of them. */
const middleTwiddles = changetype<Floats>(memory.data((QUADS / 4) * 24, 16));
/** For each quad as the passes leave it: its twiddle, and its number in the spectrum. */
const lastTwiddles = changetype<Quad>(memory.data(QUADS * 32, 16));
const places = changetype<Bytes>(memory.data(QUADS, 16));
/** The cosines of one, two and three sixteenths of a turn. The engine would build constants anew in each loop. */
const COSINES = changetype<Floats>(memory.data<f32>([0.92387953, 0.70710678, 0.38268343]));

/** `scale` is a power of two, by which every transform is multiplied. */
export function prepareLongDct(scale: f32): void {
  for (let n = 0; n < QUADS; n++) {
    const place = (n >> 5) + 4 * ((n >> 3) & 3) + 32 * (n & 3) + 16 * ((n >> 2) & 1);
    places[n] = u8(place);
    for (let k = 0; k < 4; k++) {
      setTwiddle(firstTwiddles.at((n & ~3) + k), n & 3, (f64(n + 4 * n * k) + 0.125) / (2 * SIZE));
      setTwiddle(lastTwiddles.at(n), k, (f64(4 * place + k) + 0.125) / (2 * SIZE));
    }
    const last = lastTwiddles.at(n);
    last.put(mul(last.re, splat(scale)), mul(last.im, splat(scale)));
  }
  for (let i = 0; i < 3 * (QUADS / 4); i++) {
    const turns = f64((i / 3) * (1 + (i % 3))) / QUADS;
    middleTwiddles[2 * i] = f32(cosTurns(turns));
    middleTwiddles[2 * i + 1] = f32(-sinTurns(turns));
  }
}

/** The real parts of four complex inputs from number `n` on, which are the even lines going up. */
function realAt(input: Floats, n: i32): v128 {
  return evens(input.vec(2 * n), input.vec(2 * n + 4));
}

/** Their imaginary parts, which are the odd lines going down from `end`. */
function imaginaryAt(end: Floats, n: i32): v128 {
  return reversed(odds(end.vec(-8 - 2 * n), end.vec(-4 - 2 * n)));
}

/** The twiddles of the four legs differ by sixteenths of a turn, so what they share joins the twiddle that follows. */
function split(input: Floats): void {
  const cos = COSINES.splat(0);
  const root = COSINES.splat(1);
  const sin = COSINES.splat(2);
  for (let n = 0; n < QUADS; n += 4) {
    const start = input.from(2 * n);
    const end = input.from(SIZE - 2 * n);
    const aRe = realAt(start, 0);
    const aIm = imaginaryAt(end, 0);
    let re = realAt(start, 2 * QUADS);
    let im = imaginaryAt(end, 2 * QUADS);
    const cRe = mul(root, add(re, im));
    const cIm = mul(root, sub(im, re));
    re = realAt(start, QUADS);
    im = imaginaryAt(end, QUADS);
    const bRe = mulAdd(mul(re, cos), im, sin);
    const bIm = mulSub(mul(im, cos), re, sin);
    re = realAt(start, 3 * QUADS);
    im = imaginaryAt(end, 3 * QUADS);
    const dRe = mulAdd(mul(re, sin), im, cos);
    const dIm = mulSub(mul(im, sin), re, cos);

    const re0 = add(add(aRe, cRe), add(bRe, dRe));
    const re2 = sub(add(aRe, cRe), add(bRe, dRe));
    const im0 = add(add(aIm, cIm), add(bIm, dIm));
    const im2 = sub(add(aIm, cIm), add(bIm, dIm));
    const re1 = add(sub(aRe, cRe), sub(bIm, dIm));
    const re3 = sub(sub(aRe, cRe), sub(bIm, dIm));
    const im1 = sub(sub(aIm, cIm), sub(bRe, dRe));
    const im3 = add(sub(aIm, cIm), sub(bRe, dRe));
    const w = firstTwiddles.at(n);
    const quads = changetype<Floats>(work.at(n));
    putColumns(
      quads,
      productRe(re0, im0, w),
      productRe(re1, im1, w.at(1)),
      productRe(re2, im2, w.at(2)),
      productRe(re3, im3, w.at(3)),
    );
    putColumns(
      quads.from(4),
      productIm(re0, im0, w),
      productIm(re1, im1, w.at(1)),
      productIm(re2, im2, w.at(2)),
      productIm(re3, im3, w.at(3)),
    );
  }
}

/** A pass of radix 4 in place, over each `4 * leg` quads. `step` is the floats from one butterfly's twiddles to the next's. */
function radix4(leg: i32, step: i32): void {
  for (let n = 0; n < QUADS / 4; n++) {
    const a = work.at(4 * n - 3 * (n & (leg - 1)));
    const twiddles = middleTwiddles.from(step * (n & (leg - 1)));
    const b = a.at(leg);
    const c = a.at(2 * leg);
    const d = a.at(3 * leg);
    const evenRe = add(a.re, c.re);
    const evenIm = add(a.im, c.im);
    const midRe = sub(a.re, c.re);
    const midIm = sub(a.im, c.im);
    const oddRe = add(b.re, d.re);
    const oddIm = add(b.im, d.im);
    const sideRe = sub(b.im, d.im);
    const sideIm = sub(d.re, b.re);
    a.put(add(evenRe, oddRe), add(evenIm, oddIm));
    b.putTurned(add(midRe, sideRe), add(midIm, sideIm), twiddles, 1);
    c.putTurned(sub(evenRe, oddRe), sub(evenIm, oddIm), twiddles, 2);
    d.putTurned(sub(midRe, sideRe), sub(midIm, sideIm), twiddles, 3);
  }
}

/** Writes the transform of four complex numbers to four quads. */
function putTransformOf4(
  y: Quad,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  cRe: v128,
  cIm: v128,
  dRe: v128,
  dIm: v128,
): void {
  y.put(add(add(aRe, cRe), add(bRe, dRe)), add(add(aIm, cIm), add(bIm, dIm)));
  y.at(2).put(sub(add(aRe, cRe), add(bRe, dRe)), sub(add(aIm, cIm), add(bIm, dIm)));
  y.at(1).put(add(sub(aRe, cRe), sub(bIm, dIm)), sub(sub(aIm, cIm), sub(bRe, dRe)));
  y.at(3).put(sub(sub(aRe, cRe), sub(bIm, dIm)), add(sub(aIm, cIm), sub(bRe, dRe)));
}

/** Transforms each eight quads in place, to the even bins and then the odd ones. */
function radix8(): void {
  const root = COSINES.splat(1);
  for (let n = 0; n < QUADS; n += 8) {
    const x = work.at(n);
    const y = x.at(4);
    const aRe = sub(x.re, y.re);
    const aIm = sub(x.im, y.im);
    const bRe = sub(x.at(1).re, y.at(1).re);
    const bIm = sub(x.at(1).im, y.at(1).im);
    const cRe = sub(x.at(2).im, y.at(2).im);
    const cIm = sub(y.at(2).re, x.at(2).re);
    const dRe = sub(y.at(3).re, x.at(3).re);
    const dIm = sub(x.at(3).im, y.at(3).im);
    putTransformOf4(
      x,
      add(x.re, y.re),
      add(x.im, y.im),
      add(x.at(1).re, y.at(1).re),
      add(x.at(1).im, y.at(1).im),
      add(x.at(2).re, y.at(2).re),
      add(x.at(2).im, y.at(2).im),
      add(x.at(3).re, y.at(3).re),
      add(x.at(3).im, y.at(3).im),
    );
    putTransformOf4(
      y,
      aRe,
      aIm,
      mul(root, add(bRe, bIm)),
      mul(root, sub(bIm, bRe)),
      cRe,
      cIm,
      mul(root, add(dRe, dIm)),
      mul(root, sub(dRe, dIm)),
    );
  }
}

/**
 * output[k] = -scale * Σ input[n] cos(π/1024 (n + 1/2)(k + 1/2)). The two may be the same array. Returns the peak
 * of the output, as `peakBits` does.
 */
export function longDct(input: Floats, output: Floats): i32 {
  split(input);
  radix4(QUADS / 4, 6);
  radix4(QUADS / 16, 24);
  radix8();
  // The real parts are the even outputs going up, and the imaginary parts the odd ones going down.
  let peak = i32x4.splat(0);
  for (let n = 0; n < QUADS / 2; n++) {
    const a = work.at(n);
    const b = work.at(QUADS - 1 - n);
    const aTwiddle = lastTwiddles.at(n);
    const bTwiddle = lastTwiddles.at(QUADS - 1 - n);
    const aEven = mulSub(mul(a.im, aTwiddle.im), a.re, aTwiddle.re);
    const bEven = mulSub(mul(b.im, bTwiddle.im), b.re, bTwiddle.re);
    const aOdd = reversed(productIm(b.re, b.im, bTwiddle));
    const bOdd = reversed(productIm(a.re, a.im, aTwiddle));
    peak = largerBits(largerBits(largerBits(largerBits(peak, aEven), bEven), aOdd), bOdd);
    const low = output.from(8 * i32(places[n]));
    const high = output.from(SIZE - 8 - 8 * i32(places[n]));
    low.setVec(0, zipLow(aEven, aOdd));
    low.setVec(4, zipHigh(aEven, aOdd));
    high.setVec(0, zipLow(bEven, bOdd));
    high.setVec(4, zipHigh(bEven, bOdd));
  }
  return largestInt(peak);
}
