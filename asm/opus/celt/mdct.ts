// CELT's MDCT of 960, 480, 240 or 120 lines, whose window is flat but for 120 samples at each end, and
// the FFT of the encoder's analysis.

import { Dct4 } from '../../dsp/dct4';
import { foldFrame } from '../../dsp/folding';
import { evens, mul, mulAdd, mulSub, odds, reversed, splat, zipHigh, zipLow } from '../../dsp/simd';
import { Floats, View } from '../../memory/views';

const LONGEST = 960;
const HALF_OVERLAP = 60;
const PLAN_BYTES = 8192;

const plans = memory.data(4 * PLAN_BYTES, 16);
const transforms = changetype<View<usize>>(memory.data(4 * 4, 16));
const work = changetype<Floats>(memory.data(4 * (LONGEST + 16), 16)).from(4);

/** Of size 960 >> `shift`, made on first use. */
function transformOf(shift: i32): Dct4 {
  if (transforms[shift] === 0)
    transforms[shift] = changetype<usize>(Dct4.init(plans + shift * PLAN_BYTES, LONGEST >> shift));
  return changetype<Dct4>(transforms[shift]);
}

/** `samples` holds the frame and the overlap. Lines are written `stride` apart. */
export function forwardMdct(samples: Floats, lines: Floats, window: Floats, shift: i32, stride: i32): void {
  const size = LONGEST >> shift;
  foldFrame(samples, size, window, HALF_OVERLAP, work);
  transformOf(shift).transform(work, stride === 1 ? lines : work, -2 / f32(size));
  if (stride > 1) for (let k = 0; k < size; k++) lines[k * stride] = work[k];
}

/** `samples` starts with the last frame's folded end, of half the overlap, and ends with this frame's. */
export function inverseMdct(lines: Floats, samples: Floats, window: Floats, shift: i32, stride: i32): void {
  const size = LONGEST >> shift;
  if (stride > 1) for (let k = 0; k < size; k++) work[k] = lines[k * stride];
  transformOf(shift).transform(stride === 1 ? lines : work, work, -1);
  const start = samples.from(HALF_OVERLAP);
  for (let n = 0; n < HALF_OVERLAP; n += 4) {
    const inner = window.vec(HALF_OVERLAP + n);
    const outer = reversed(window.vec(HALF_OVERLAP - 4 - n));
    const old = reversed(start.vec(-4 - n));
    const fresh = reversed(work.vec(size - 4 - n));
    start.setVec(-4 - n, reversed(mulSub(mul(inner, old), outer, fresh)));
    start.setVec(n, mulAdd(mul(inner, fresh), outer, old));
  }
  for (let n = HALF_OVERLAP; n < size; n += 4) start.setVec(n, reversed(work.vec(size - 4 - n)));
}

/** The FFT of 480 interleaved complex numbers, divided by 480. */
export function analysisFft(input: Floats, output: Floats): void {
  const size = LONGEST / 2;
  const scale = splat(1 / f32(size));
  const imaginary = work.from(size + 4);
  for (let n = 0; n < size; n += 4) {
    work.setVec(n, mul(scale, evens(input.vec(2 * n), input.vec(2 * n + 4))));
    imaginary.setVec(n, mul(scale, odds(input.vec(2 * n), input.vec(2 * n + 4))));
  }
  for (let k = 0, bins = transformOf(0).fft.forward(work, imaginary); k < size; k += 4, bins = bins.at(1)) {
    output.setVec(2 * k, zipLow(bins.re, bins.im));
    output.setVec(2 * k + 4, zipHigh(bins.re, bins.im));
  }
}
