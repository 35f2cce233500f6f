// The DCT-IV, which is the core of an MDCT and of its inverse, by an FFT of half its size.

import { Floats, sizeWith, trailing } from '../memory/views';
import { Quad } from './butterflies';
import { Fft, MAX_FFT_SIZE, productIm, productRe, setTwiddle } from './fft';
import { evens, mul, odds, reversed, splat, zipHigh, zipLow } from './simd';

const real = changetype<Floats>(memory.data(MAX_FFT_SIZE * 4 + 64, 16));
const imaginary = changetype<Floats>(memory.data(MAX_FFT_SIZE * 4 + 64, 16)).from(4);

/**
 * The FFT needs a multiple of 4. Any other length is doubled, once or twice, by putting a zero after
 * each value, which only makes the spectrum repeat.
 */
function fftSize(size: i32): i32 {
  return (size << 2) >> min(ctz(size), 3);
}

function twiddleFloats(size: i32): i32 {
  return (size + 7) & ~7;
}

function stuffZeros(x: Floats, count: i32): void {
  for (let j = count - 1; j >= 0; j--) {
    x[2 * j] = x[j];
    x[2 * j + 1] = 0;
  }
}

@unmanaged
export class Dct4 {
  size: i32;
  fft: Fft;

  static bytes(size: i32): usize {
    return sizeWith<Dct4>(twiddleFloats(size)) + Fft.bytes(fftSize(size));
  }

  /** `size` is even, with no prime factor above 5. Unless it is a multiple of 4, two more numbers come out. */
  static init(memory: usize, size: i32): Dct4 {
    const dct = changetype<Dct4>(memory);
    dct.size = size;
    dct.fft = Fft.init(memory + sizeWith<Dct4>(twiddleFloats(size)), fftSize(size));
    const twiddles = changetype<Quad>(trailing(dct));
    for (let j = 0; j < twiddleFloats(size) / 2; j++) setTwiddle(twiddles, j, (f64(j) + 0.125) / (2 * size));
    return dct;
  }

  /**
   * output[k] = scale * Σ input[n] cos(π/size (n + 1/2)(k + 1/2)). The two may be the same array.
   * Up to four numbers on each side of the input are read, to no effect.
   */
  transform(input: Floats, output: Floats, scale: f32): void {
    const size = this.size;
    const half = size >> 1;
    const twiddles = changetype<Quad>(trailing(this));

    const gain = splat(scale);
    for (let j = 0, w = twiddles; j < half; j += 4, w = w.at(1)) {
      const head = input.from(2 * j);
      const tail = input.from(size - 8 - 2 * j);
      const re = mul(gain, evens(head.vec(0), head.vec(4)));
      const im = mul(gain, reversed(odds(tail.vec(0), tail.vec(4))));
      const turnedIm = productIm(re, im, w);
      real.setVec(j, productRe(re, im, w));
      imaginary.setVec(j, turnedIm);
    }
    for (let count = half; count < this.fft.size; count *= 2) {
      stuffZeros(real, count);
      stuffZeros(imaginary, count);
    }

    let bins = this.fft.forward(real, imaginary);

    for (let k = 0, w = twiddles; k < half; k += 4, w = w.at(1), bins = bins.at(1)) {
      const turnedIm = productIm(bins.re, bins.im, w);
      real.setVec(k, productRe(bins.re, bins.im, w));
      imaginary.setVec(k, f32x4.neg(turnedIm));
    }
    // The real parts are the even outputs going up, the imaginary parts the odd ones going down.
    for (let k = 0; k < half; k += 4) {
      const even = real.vec(k);
      const odd = reversed(imaginary.vec(half - 4 - k));
      output.setVec(2 * k, zipLow(even, odd));
      if (k + 2 < half) output.setVec(2 * k + 4, zipHigh(even, odd));
    }
  }
}
