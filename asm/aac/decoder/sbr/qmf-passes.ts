// The first two passes of the FFTs in both QMF banks. They are those of dsp/fft.ts, but the banks' frequencies and
// times are both offset by a fraction, and the turns for that are part of the twiddles here. That saves two passes.
//
// With four legs q of `count` numbers each, input q * count + j and output r + 4s + 16t meet in three steps. The first
// sums over q, and puts r in the lanes. The second sums over the upper two bits of j, and gives s. The last, which
// each bank has for itself, sums over the rest of j, and gives t.

import { Quad } from '../../../dsp/butterflies';
import { productIm, productRe, setTwiddle } from '../../../dsp/fft';
import { add, highHalves, lowHalves, sub, zipHigh, zipLow } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';

/** The quads that the passes work on, in place. Quad s * count / 4 + b is left for the last step. */
export const work = changetype<Quad>(memory.data(16 * 32, 16));

const SECOND_TWIDDLES = 16;
export const TWIDDLE_BYTES = (SECOND_TWIDDLES + 12) * 32;

@unmanaged
@final
export class Passes {
  @inline
  private get twiddles(): Quad {
    return changetype<Quad>(this);
  }

  /** For the sum of x[m] e^(-2πi ((m + inputShift)(n + outputShift) / (4 count) + turns)). */
  prepare(count: i32, inputShift: f64, outputShift: f64, turns: f64): void {
    for (let j = 0; j < count; j++) {
      for (let r = 0; r < 4; r++) {
        const angle = ((j + inputShift) * (r + outputShift)) / (4 * count) + turns;
        setTwiddle(this.twiddles.at((j & ~3) + r), j & 3, angle);
      }
    }
    for (let i = 0; i < 3 * count; i++) {
      const b = i / 12;
      const s = 1 + ((i >> 2) % 3);
      setTwiddle(this.twiddles.at(SECOND_TWIDDLES), i, ((b + inputShift) * s) / count);
    }
  }

  @inline
  private transpose(part: Floats, a: v128, b: v128, c: v128, d: v128): void {
    const abLow = zipLow(a, b);
    const cdLow = zipLow(c, d);
    const abHigh = zipHigh(a, b);
    const cdHigh = zipHigh(c, d);
    part.setVec(0, lowHalves(abLow, cdLow));
    part.setVec(8, highHalves(abLow, cdLow));
    part.setVec(16, lowHalves(abHigh, cdHigh));
    part.setVec(24, highHalves(abHigh, cdHigh));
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
    const output = changetype<Floats>(work.at(j));
    this.transpose(output, turnedRe0, turnedRe1, turnedRe2, turnedRe3);
    this.transpose(output.from(4), turnedIm0, turnedIm1, turnedIm2, turnedIm3);
  }

  @inline
  private putTurned(target: Quad, re: v128, im: v128, w: Quad): void {
    target.put(productRe(re, im, w), productIm(re, im, w));
  }

  @inline
  second(count: i32): void {
    const leg = count >> 2;
    let w = this.twiddles.at(SECOND_TWIDDLES);
    for (let a = work; a !== work.at(leg); a = a.at(1), w = w.at(3)) {
      const b = a.at(leg);
      const c = a.at(2 * leg);
      const d = a.at(3 * leg);
      const evenRe = add(a.re, c.re);
      const midRe = sub(a.re, c.re);
      const evenIm = add(a.im, c.im);
      const midIm = sub(a.im, c.im);
      const oddRe = add(b.re, d.re);
      const sideRe = sub(b.re, d.re);
      const oddIm = add(b.im, d.im);
      const sideIm = sub(b.im, d.im);
      a.put(add(evenRe, oddRe), add(evenIm, oddIm));
      this.putTurned(c, sub(evenRe, oddRe), sub(evenIm, oddIm), w.at(1));
      this.putTurned(b, add(midRe, sideIm), sub(midIm, sideRe), w);
      this.putTurned(d, sub(midRe, sideIm), add(midIm, sideRe), w.at(2));
    }
  }
}
