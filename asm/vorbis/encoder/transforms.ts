// The window, the MDCT, and the Fourier transform that the masking curves are made from.

import { Quad } from '../../dsp/butterflies';
import { Fft, productIm, productRe, setTwiddle } from '../../dsp/fft';
import { add, evens, mul, odds, reversed, splat, sub, zipHigh, zipLow } from '../../dsp/simd';
import { Floats, sizeWith, trailing } from '../../memory/views';
import { Block } from '../block';

/** libvorbis's longest block has twice as many samples. */
export const MAX_LINES = 2048;

const work = changetype<Floats>(memory.data((2 * MAX_LINES + 16) * 4, 16)).from(4);

export function blockOf(lines: i32): Block | null {
  return Block.of(lines);
}

/** Each slope is as long as the shorter of the two blocks that meet there. */
export function applyWindow(samples: Floats, lines: i32, rising: Block, falling: Block): void {
  const margin = (lines - rising.lines) >> 1;
  samples.clear(margin);
  for (let i = 0, x = samples.from(margin); i < rising.lines; i += 4)
    x.setVec(i, mul(x.vec(i), rising.slope.vec(i)));
  const end = samples.from(lines + ((lines + falling.lines) >> 1));
  end.clear((lines - falling.lines) >> 1);
  for (let i = 0; i < falling.lines; i += 4)
    end.setVec(-4 - i, mul(end.vec(-4 - i), reversed(falling.slope.vec(i))));
}

/** Each half of the block is folded about its middle, which leaves a DCT-IV. */
export function forwardMdct(block: Block, samples: Floats, spectrum: Floats): void {
  const half = block.lines >> 1;
  const early = samples.from(half);
  const late = samples.from(3 * half);
  for (let i = 0; i < half; i += 4) {
    work.setVec(i, f32x4.neg(add(reversed(late.vec(-4 - i)), late.vec(i))));
    work.setVec(half + i, sub(samples.vec(i), reversed(early.vec(half - 4 - i))));
  }
  block.dct.transform(work, spectrum, 2 / f32(block.lines));
}

/** The transform of real samples, by a complex one of half the size. */
@unmanaged
class RealFft {
  fft: Fft;
}

export function realFftBytes(lines: i32): usize {
  return sizeWith<RealFft>(2 * lines) + Fft.bytes(lines);
}

export function initRealFft(plan: RealFft, lines: i32): void {
  plan.fft = Fft.init(changetype<usize>(plan) + sizeWith<RealFft>(2 * lines), lines);
  for (let k = 0; k < lines; k++)
    setTwiddle(changetype<Quad>(trailing(plan)), k, 0.25 + f64(k) / (2 * lines));
}

/** In place: the real bin 0, and then both parts of each bin below the highest. */
export function realFft(plan: RealFft, data: Floats): void {
  const lines = plan.fft.size;
  const odd = work.from(lines);
  for (let i = 0; i < lines; i += 4) {
    work.setVec(i, mul(splat(0.5), evens(data.vec(2 * i), data.vec(2 * i + 4))));
    odd.setVec(i, mul(splat(0.5), odds(data.vec(2 * i), data.vec(2 * i + 4))));
  }
  const bins = plan.fft.forward(work, odd);
  const twiddles = changetype<Quad>(trailing(plan));
  const neighbour = data[-1];
  for (let q = 0, above = bins; q < lines >> 2; q++) {
    // Bin k pairs with bin `lines` - k.
    const below = bins.at((lines >> 2) - 1 - q);
    const mirrorRe = v128.shuffle<f32>(above.re, below.re, 0, 7, 6, 5);
    const mirrorIm = v128.shuffle<f32>(above.im, below.im, 0, 7, 6, 5);
    const bin = bins.at(q);
    const differenceRe = sub(bin.re, mirrorRe);
    const differenceIm = add(bin.im, mirrorIm);
    const re = add(add(bin.re, mirrorRe), productRe(differenceRe, differenceIm, twiddles.at(q)));
    const im = add(sub(bin.im, mirrorIm), productIm(differenceRe, differenceIm, twiddles.at(q)));
    data.setVec(8 * q - 1, zipLow(re, im));
    data.setVec(8 * q + 3, zipHigh(re, im));
    above = below;
  }
  data[0] = data[-1];
  data[-1] = neighbour;
}
