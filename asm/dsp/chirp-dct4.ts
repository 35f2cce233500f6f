// The DCT-IV of any size up to 1024, by Bluestein's convolution. With c(t) = e^(-iπ t² / 2 size), output k is the real
// part of c(k + 1/2) Σ input[n] c(n + 1/2) / c(k - n). It takes several times as long as that of a smooth size.

import { Floats, sizeWith, trailing } from '../memory/views';
import { Quad } from './butterflies';
import { Fft, MAX_FFT_SIZE, productIm, productRe, setTwiddle } from './fft';
import { cosTurns, sinTurns } from './math';
import { firstLanes, mul, mulAdd, splat } from './simd';

const real = changetype<Floats>(memory.data(4 * (MAX_FFT_SIZE + 8), 16));
const imaginary = changetype<Floats>(memory.data(4 * (MAX_FFT_SIZE + 8), 16));

function lengthFor(size: i32): i32 {
  return 2 << (32 - clz(size - 1));
}

@unmanaged
export class ChirpDct4 {
  private size: i32;
  private fft: Fft;

  static bytes(size: i32): usize {
    return sizeWith<ChirpDct4>(3 * lengthFor(size)) + Fft.bytes(lengthFor(size));
  }

  static init(memory: usize, size: i32): ChirpDct4 {
    const dct = changetype<ChirpDct4>(memory);
    const length = lengthFor(size);
    dct.size = size;
    dct.fft = Fft.init(memory + sizeWith<ChirpDct4>(3 * length), length);
    for (let n = 0; n < length / 2; n++)
      setTwiddle(dct.chirp, n, ((f64(n) + 0.5) * (f64(n) + 0.5)) / f64(4 * size));
    for (let n = 0; n < length; n++) {
      const distance = min(n, length - n);
      real[n] = f32(cosTurns(f64(distance * distance) / f64(4 * size)) / f64(length));
      imaginary[n] = f32(sinTurns(f64(distance * distance) / f64(4 * size)) / f64(length));
    }
    changetype<Floats>(dct.response).copy(changetype<Floats>(dct.fft.forward(real, imaginary)), 2 * length);
    return dct;
  }

  @inline
  private get chirp(): Quad {
    return changetype<Quad>(trailing(this));
  }

  @inline
  private get response(): Quad {
    return this.chirp.at(this.fft.size >> 3);
  }

  /** As that of `Dct4`, but whole vectors come out. */
  transform(input: Floats, output: Floats, scale: f32): void {
    const size = this.size;
    const length = this.fft.size;
    real.clear(length);
    imaginary.clear(length);
    for (let n = 0, w = this.chirp; n < size; n += 4, w = w.at(1)) {
      const x = v128.and(mul(splat(scale), input.vec(n)), firstLanes(size - n));
      real.setVec(n, mul(x, w.re));
      imaginary.setVec(n, mul(x, w.im));
    }
    // The inverse FFT is the forward one between two conjugations.
    let bins = this.fft.forward(real, imaginary);
    for (let k = 0, w = this.response; k < length; k += 4, w = w.at(1), bins = bins.at(1)) {
      real.setVec(k, productRe(bins.re, bins.im, w));
      imaginary.setVec(k, f32x4.neg(productIm(bins.re, bins.im, w)));
    }
    bins = this.fft.forward(real, imaginary);
    for (let k = 0, w = this.chirp; k < size; k += 4, w = w.at(1), bins = bins.at(1))
      output.setVec(k, mulAdd(mul(bins.re, w.re), bins.im, w.im));
  }
}
