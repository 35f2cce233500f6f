// The first two passes of the FFTs in both QMF banks. They are those of dsp/fft.ts, but the banks' frequencies and
// times are both offset by a fraction, and the turns for that are part of the twiddles here. That saves two passes.
//
// With four legs q of `count` numbers each, input q * count + j and output r + 4s + 16t meet in three steps. The first
// sums over q, and puts r in the lanes. The second sums over the upper two bits of j, and gives s. The last, which
// each bank has for itself, sums over the rest of j, and gives t.

import { Quad, radix4 } from '../../../dsp/butterflies';
import { productIm, productRe, putColumns, setTwiddle } from '../../../dsp/fft';
import { cosTurns, sinTurns } from '../../../dsp/math';
import { add, sub } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';

/** What the first pass gives, and what the second gives: quad 4b + s, where b is the rest of j. */
const split = changetype<Quad>(memory.data(16 * 32, 16));
export const work = changetype<Quad>(memory.data(16 * 32, 16));

export const TWIDDLE_BYTES = 16 * 32 + 4 * 3 * 8;

@unmanaged
@final
export class Passes {
  @inline
  private get twiddles(): Quad {
    return changetype<Quad>(this);
  }

  @inline
  private get secondTwiddles(): Floats {
    return changetype<Floats>(this.twiddles.at(16));
  }

  /** For the sum of x[m] e^(-2πi ((m + inputShift)(n + outputShift) / (4 count) + turns)). */
  prepare(count: i32, inputShift: f64, outputShift: f64, turns: f64): void {
    for (let j = 0; j < count; j++) {
      for (let r = 0; r < 4; r++) {
        const angle = ((j + inputShift) * (r + outputShift)) / (4 * count) + turns;
        setTwiddle(this.twiddles.at((j & ~3) + r), j & 3, angle);
      }
    }
    for (let b = 0, twiddle = this.secondTwiddles; b < count >> 2; b++) {
      for (let s = 1; s < 4; s++, twiddle = twiddle.from(2)) {
        twiddle[0] = f32(cosTurns(((b + inputShift) * s) / count));
        twiddle[1] = f32(-sinTurns(((b + inputShift) * s) / count));
      }
    }
  }

  /**
   * The first pass for numbers `j` to `j + 3` of the legs, each of which the caller has turned by
   * q * outputShift / 4. It takes the sums and the differences of legs 0 and 2, and of legs 1 and 3.
   */
  @inline
  first(
    j: i32,
    evenRe: v128,
    evenIm: v128,
    oddRe: v128,
    oddIm: v128,
    midRe: v128,
    midIm: v128,
    sideRe: v128,
    sideIm: v128,
  ): void {
    const w = this.twiddles.at(j);
    const re0 = add(evenRe, oddRe);
    const im0 = add(evenIm, oddIm);
    const turnedRe0 = productRe(re0, im0, w);
    const turnedIm0 = productIm(re0, im0, w);
    const re2 = sub(evenRe, oddRe);
    const im2 = sub(evenIm, oddIm);
    const turnedRe2 = productRe(re2, im2, w.at(2));
    const turnedIm2 = productIm(re2, im2, w.at(2));
    const re1 = add(midRe, sideIm);
    const im1 = sub(midIm, sideRe);
    const turnedRe1 = productRe(re1, im1, w.at(1));
    const turnedIm1 = productIm(re1, im1, w.at(1));
    const re3 = sub(midRe, sideIm);
    const im3 = add(midIm, sideRe);
    const turnedRe3 = productRe(re3, im3, w.at(3));
    const turnedIm3 = productIm(re3, im3, w.at(3));
    const output = changetype<Floats>(split.at(j));
    putColumns(output, turnedRe0, turnedRe1, turnedRe2, turnedRe3);
    putColumns(output.from(4), turnedIm0, turnedIm1, turnedIm2, turnedIm3);
  }

  @inline
  second(count: i32): void {
    radix4(split, work, this.secondTwiddles, count >> 2, 1);
  }
}
