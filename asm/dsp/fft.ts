// The forward complex FFT. One radix-4 step splits the input into four shorter transforms and puts
// one in each lane; the remaining passes then need no shuffle.

import { Floats, sizeWith, trailing } from '../memory/views';
import { Quad, radix2, radix3, radix4, radix5 } from './butterflies';
import { cosTurns, sinTurns } from './math';
import { add, highHalves, lowHalves, mul, mulAdd, mulSub, sub, zipHigh, zipLow } from './simd';

export const MAX_FFT_SIZE = 2048;

const front = changetype<Quad>(memory.data(MAX_FFT_SIZE * 8 + 128, 16));
const back = changetype<Quad>(memory.data(MAX_FFT_SIZE * 8 + 128, 16));

function nextRadix(length: i32): i32 {
  if (length % 4 === 0) return 4;
  if (length % 2 === 0) return 2;
  return length % 3 === 0 ? 3 : 5;
}

/** The twiddles of the split: three quads for every four quads of output. */
function splitFloats(size: i32): i32 {
  return ((size / 4 + 3) >> 2) * 24;
}

/** Writes the 4 by 4 matrix with rows `a` to `d` as columns, one into each of four quads. */
export function putColumns(part: Floats, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = zipLow(a, b);
  const cdLow = zipLow(c, d);
  const abHigh = zipHigh(a, b);
  const cdHigh = zipHigh(c, d);
  part.setVec(0, lowHalves(abLow, cdLow));
  part.setVec(8, highHalves(abLow, cdLow));
  part.setVec(16, lowHalves(abHigh, cdHigh));
  part.setVec(24, highHalves(abHigh, cdHigh));
}

export function productRe(re: v128, im: v128, w: Quad): v128 {
  return mulSub(mul(re, w.re), im, w.im);
}

export function productIm(re: v128, im: v128, w: Quad): v128 {
  return mulAdd(mul(re, w.im), im, w.re);
}

/** Sets number `index` of a row of quads to e^(-2πi * turns). */
export function setTwiddle(quads: Quad, index: i32, turns: f64): void {
  const lanes = changetype<Floats>(quads.at(index >> 2)).from(index & 3);
  lanes[0] = f32(cosTurns(turns));
  lanes[4] = f32(-sinTurns(turns));
}

@unmanaged
export class Fft {
  size: i32;
  /** The radix of each pass after the split, four bits each, the first lowest. */
  private radices: u32;

  static bytes(size: i32): usize {
    return sizeWith<Fft>(splitFloats(size) + size / 2);
  }

  /** `size` is a multiple of 4 with no prime factor above 5. */
  static init(memory: usize, size: i32): Fft {
    const fft = changetype<Fft>(memory);
    fft.size = size;
    fft.radices = 0;
    const split = changetype<Quad>(trailing(fft));
    for (let j = 0; j < splitFloats(size) / 6; j++) {
      for (let k = 1; k < 4; k++) setTwiddle(split.at(3 * (j >> 2) + k - 1), j & 3, f64(j * k) / size);
    }
    let twiddle = trailing(fft).from(splitFloats(size));
    for (let length = size / 4, shift = 0; length > 1; shift += 4) {
      const radix = nextRadix(length);
      fft.radices |= radix << shift;
      for (let group = 0; group < length / radix; group++) {
        for (let k = 1; k < radix; k++, twiddle = twiddle.from(2)) {
          twiddle[0] = f32(cosTurns(f64(group * k) / length));
          twiddle[1] = f32(-sinTurns(f64(group * k) / length));
        }
      }
      length /= radix;
    }
    return fft;
  }

  /**
   * Returns the spectrum in natural order, in a buffer that the next call overwrites. Up to three
   * numbers past the end of the input are read, to no effect.
   */
  forward(re: Floats, im: Floats): Quad {
    this.split(re, im);
    let source = front;
    let target = back;
    let twiddles = trailing(this).from(splitFloats(this.size));
    let groups = this.size >> 2;
    for (let radices = this.radices, stride = 1; radices !== 0; radices >>>= 4) {
      const radix = i32(radices & 15);
      groups /= radix;
      if (radix === 4) radix4(source, target, twiddles, groups, stride);
      else if (radix === 5) radix5(source, target, twiddles, groups, stride);
      else if (radix === 3) radix3(source, target, twiddles, groups, stride);
      else radix2(source, target, twiddles, groups, stride);
      twiddles = twiddles.from(2 * (radix - 1) * groups);
      stride *= radix;
      const written = target;
      target = source;
      source = written;
    }
    return source;
  }

  /** Lane k of the result is the sequence whose transform gives bins k, k + 4, k + 8 and so on. */
  private split(re: Floats, im: Floats): void {
    const leg = this.size >> 2;
    let w = changetype<Quad>(trailing(this));
    for (let j = 0; j < leg; j += 4, w = w.at(3)) {
      const aRe = re.vec(j);
      const cRe = re.vec(j + 2 * leg);
      const bRe = re.vec(j + leg);
      const dRe = re.vec(j + 3 * leg);
      const aIm = im.vec(j);
      const cIm = im.vec(j + 2 * leg);
      const bIm = im.vec(j + leg);
      const dIm = im.vec(j + 3 * leg);
      const re1 = add(sub(aRe, cRe), sub(bIm, dIm));
      const re3 = sub(sub(aRe, cRe), sub(bIm, dIm));
      const im1 = sub(sub(aIm, cIm), sub(bRe, dRe));
      const im3 = add(sub(aIm, cIm), sub(bRe, dRe));
      const re0 = add(add(aRe, cRe), add(bRe, dRe));
      const re2 = sub(add(aRe, cRe), add(bRe, dRe));
      const im0 = add(add(aIm, cIm), add(bIm, dIm));
      const im2 = sub(add(aIm, cIm), add(bIm, dIm));
      const quads = changetype<Floats>(front.at(j));
      const w2 = w.at(1);
      const w3 = w.at(2);
      putColumns(quads, re0, productRe(re1, im1, w), productRe(re2, im2, w2), productRe(re3, im3, w3));
      putColumns(
        quads.from(4),
        im0,
        productIm(re1, im1, w),
        productIm(re2, im2, w2),
        productIm(re3, im3, w3),
      );
    }
  }
}
