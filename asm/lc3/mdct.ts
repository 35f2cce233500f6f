// The low-delay MDCT: a window with a tail of zeros, a fold, and a DCT-IV.
//
// Half a frame need not be whole vectors. The loops then write a few numbers too many, which the next
// loop overwrites or nothing reads.

import { add, mul, reversed, sub, zeros } from '../dsp/simd';
import { Floats } from '../memory/views';
import { Mode, SPECTRUM_BYTES } from './mode';

const folded = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16)).from(4);
const unfolded = changetype<Floats>(memory.data(2 * SPECTRUM_BYTES, 16));

/** A line is worth the same at the rate of the PCM and at the coded rate, whose frames may differ. */
function scaleOf(mode: Mode, from: i32, to: i32): f32 {
  return f32(sqrt(f64(2 * to) / f64(mode.frameSize * from)));
}

/** `samples` holds the overlap, then the frame, then anything finite up to twice the frame size. */
export function fold(mode: Mode, samples: Floats): void {
  const size = mode.frameSize;
  const half = size >> 1;
  const window = mode.window;
  for (let n = 0; n < half; n += 4) {
    const up = 3 * half + n;
    const down = 3 * half - 4 - n;
    const mirrored = reversed(mul(samples.vec(down), window.vec(down)));
    folded.setVec(n, sub(f32x4.neg(mirrored), mul(samples.vec(up), window.vec(up))));
  }
  for (let n = 0; n < half; n += 4) {
    const down = size - 4 - n;
    const mirrored = reversed(mul(samples.vec(down), window.vec(down)));
    folded.setVec(half + n, sub(mul(samples.vec(n), window.vec(n)), mirrored));
  }
}

/** `codedSize` is the frame size at the coded rate. */
export function forwardMdct(mode: Mode, samples: Floats, codedSize: i32, spectrum: Floats): void {
  fold(mode, samples);
  mode.dct.transform(folded, spectrum, scaleOf(mode, mode.frameSize, codedSize));
}

/** The floats of overlap that `inverseMdct` keeps. They start as zeros. */
export function overlapFloats(overlap: i32): i32 {
  return (overlap + 3) & ~3;
}

export function inverseMdct(
  mode: Mode,
  spectrum: Floats,
  codedSize: i32,
  overlap: Floats,
  output: Floats,
): void {
  mode.dct.transform(spectrum, folded, scaleOf(mode, codedSize, mode.frameSize));
  unfold(mode, overlap, output);
}

/** Straight after `fold`, it gives what coding those samples without loss would give. */
export function unfold(mode: Mode, overlap: Floats, output: Floats): void {
  const size = mode.frameSize;
  const half = size >> 1;
  // The synthesis window is the analysis window backwards, so here its zeros come first.
  const backwards = mode.window.from(2 * size - 4);
  const silent = size - mode.overlap;
  for (let n = silent & ~3; n < half; n += 4) {
    unfolded.setVec(n, mul(folded.vec(half + n), reversed(backwards.vec(-n))));
  }
  for (let n = 0; n < size; n += 4) {
    unfolded.setVec(half + n, f32x4.neg(reversed(mul(folded.vec(size - 4 - n), backwards.vec(-half - n)))));
  }
  for (let n = 0; n < half; n += 4) {
    unfolded.setVec(3 * half + n, f32x4.neg(mul(folded.vec(n), reversed(backwards.vec(-3 * half - n)))));
  }
  unfolded.setVec(2 * size, zeros());

  const head = unfolded.from(silent);
  let n = 0;
  for (const end = mode.overlap; n < end; n += 4) {
    output.setVec(n, add(head.vec(n), overlap.vec(n)));
    overlap.setVec(n, head.vec(size + n));
  }
  for (; n < size; n += 4) output.setVec(n, head.vec(n));
}
