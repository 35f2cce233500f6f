// The passes of a Stockham FFT, run on four transforms at once, one in each lane.
//
// A pass of radix r reads its legs `groups * stride` quads apart and writes them `stride` apart, so
// the result comes out in natural order. `twiddles` holds r - 1 complex numbers for each group.

import { Floats } from '../memory/views';
import { add, mul, mulAdd, mulSub, splat, sub } from './simd';

/** Four complex numbers. */
@unmanaged
export class Quad {
  re: v128;
  im: v128;

  @inline
  at(index: i32): Quad {
    return changetype<Quad>(changetype<usize>(this) + (usize(index) << 5));
  }

  @inline
  put(re: v128, im: v128): void {
    this.re = re;
    this.im = im;
  }

  /** Stores the product with twiddle number `k` of a group. */
  @inline
  putTurned(re: v128, im: v128, twiddles: Floats, k: i32): void {
    const cos = twiddles.splat(2 * k - 2);
    const sin = twiddles.splat(2 * k - 1);
    this.put(mulSub(mul(re, cos), im, sin), mulAdd(mul(re, sin), im, cos));
  }
}

export function radix2(x: Quad, output: Quad, twiddles: Floats, groups: i32, stride: i32): void {
  const leg = groups * stride;
  for (let group = 0; group < groups; group++) {
    const w = twiddles.from(2 * group);
    for (let y = output.at(2 * stride * group), left = stride; left > 0; left--, y = y.at(1)) {
      const b = x.at(leg);
      y.at(stride).putTurned(sub(x.re, b.re), sub(x.im, b.im), w, 1);
      y.put(add(x.re, b.re), add(x.im, b.im));
      x = x.at(1);
    }
  }
}

export function radix3(x: Quad, output: Quad, twiddles: Floats, groups: i32, stride: i32): void {
  const leg = groups * stride;
  const half = splat(0.5);
  const sin = splat(0.8660254);
  for (let group = 0; group < groups; group++) {
    const w = twiddles.from(4 * group);
    for (let y = output.at(3 * stride * group), left = stride; left > 0; left--, y = y.at(1)) {
      const b = x.at(leg);
      const c = b.at(leg);
      const sumRe = add(b.re, c.re);
      const sumIm = add(b.im, c.im);
      const sideRe = mul(sin, sub(b.im, c.im));
      const sideIm = mul(sin, sub(c.re, b.re));
      const midRe = mulSub(x.re, half, sumRe);
      const midIm = mulSub(x.im, half, sumIm);
      y.put(add(x.re, sumRe), add(x.im, sumIm));
      y.at(stride).putTurned(add(midRe, sideRe), add(midIm, sideIm), w, 1);
      y.at(2 * stride).putTurned(sub(midRe, sideRe), sub(midIm, sideIm), w, 2);
      x = x.at(1);
    }
  }
}

export function radix4(x: Quad, output: Quad, twiddles: Floats, groups: i32, stride: i32): void {
  const leg = groups * stride;
  for (let group = 0; group < groups; group++) {
    const w = twiddles.from(6 * group);
    for (let y = output.at(4 * stride * group), left = stride; left > 0; left--, y = y.at(1)) {
      const b = x.at(leg);
      const c = b.at(leg);
      const d = c.at(leg);
      const evenRe = add(x.re, c.re);
      const evenIm = add(x.im, c.im);
      const midRe = sub(x.re, c.re);
      const midIm = sub(x.im, c.im);
      const oddRe = add(b.re, d.re);
      const oddIm = add(b.im, d.im);
      const sideRe = sub(b.im, d.im);
      const sideIm = sub(d.re, b.re);
      y.put(add(evenRe, oddRe), add(evenIm, oddIm));
      y.at(stride).putTurned(add(midRe, sideRe), add(midIm, sideIm), w, 1);
      y.at(2 * stride).putTurned(sub(evenRe, oddRe), sub(evenIm, oddIm), w, 2);
      y.at(3 * stride).putTurned(sub(midRe, sideRe), sub(midIm, sideIm), w, 3);
      x = x.at(1);
    }
  }
}

export function radix5(x: Quad, output: Quad, twiddles: Floats, groups: i32, stride: i32): void {
  const leg = groups * stride;
  const cos1 = splat(0.309017);
  const cos2 = splat(-0.809017);
  const sin1 = splat(0.95105654);
  const sin2 = splat(0.58778524);
  for (let group = 0; group < groups; group++) {
    const w = twiddles.from(8 * group);
    for (let y = output.at(5 * stride * group), left = stride; left > 0; left--, y = y.at(1)) {
      const b = x.at(leg);
      const c = b.at(leg);
      const d = c.at(leg);
      const e = d.at(leg);
      const outerRe = add(b.re, e.re);
      const outerIm = add(b.im, e.im);
      const innerRe = add(c.re, d.re);
      const innerIm = add(c.im, d.im);
      const mid1Re = mulAdd(mulAdd(x.re, cos1, outerRe), cos2, innerRe);
      const mid1Im = mulAdd(mulAdd(x.im, cos1, outerIm), cos2, innerIm);
      const mid2Re = mulAdd(mulAdd(x.re, cos2, outerRe), cos1, innerRe);
      const mid2Im = mulAdd(mulAdd(x.im, cos2, outerIm), cos1, innerIm);
      y.put(add(x.re, add(outerRe, innerRe)), add(x.im, add(outerIm, innerIm)));
      // The differences, multiplied by -i.
      const farRe = sub(b.im, e.im);
      const farIm = sub(e.re, b.re);
      const nearRe = sub(c.im, d.im);
      const nearIm = sub(d.re, c.re);
      const side1Re = mulAdd(mul(sin1, farRe), sin2, nearRe);
      const side1Im = mulAdd(mul(sin1, farIm), sin2, nearIm);
      const side2Re = mulSub(mul(sin2, farRe), sin1, nearRe);
      const side2Im = mulSub(mul(sin2, farIm), sin1, nearIm);
      if (group === 0) {
        // Radix 5 comes last, so this group, whose twiddles are all 1, is usually the only one.
        y.at(stride).put(add(mid1Re, side1Re), add(mid1Im, side1Im));
        y.at(2 * stride).put(add(mid2Re, side2Re), add(mid2Im, side2Im));
        y.at(3 * stride).put(sub(mid2Re, side2Re), sub(mid2Im, side2Im));
        y.at(4 * stride).put(sub(mid1Re, side1Re), sub(mid1Im, side1Im));
      } else {
        y.at(stride).putTurned(add(mid1Re, side1Re), add(mid1Im, side1Im), w, 1);
        y.at(2 * stride).putTurned(add(mid2Re, side2Re), add(mid2Im, side2Im), w, 2);
        y.at(3 * stride).putTurned(sub(mid2Re, side2Re), sub(mid2Im, side2Im), w, 3);
        y.at(4 * stride).putTurned(sub(mid1Re, side1Re), sub(mid1Im, side1Im), w, 4);
      }
      x = x.at(1);
    }
  }
}
