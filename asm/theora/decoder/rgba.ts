// Y'CbCr to RGBA, with the matrix and the studio range that both of Theora's colour spaces have (section 4.2).

import { zipBytesLow, zipShortsHigh, zipShortsLow } from '../../dsp/shorts';
import { Bytes } from '../../memory/views';

/** Eight samples of chroma less 128, in the high halves of their lanes. Half as many are read if `shift` is 1. */
function chromaOf(samples: Bytes, at: i32, shift: i32): v128 {
  const x = v128.xor(v128.load64_zero(samples.from(at >> shift).address), i8x16.splat(-128));
  return zipBytesLow(i8x16.splat(0), shift === 0 ? x : zipBytesLow(x, x));
}

function scaled(x: v128, factor: f64): v128 {
  return i16x8.q15mulr_sat_s(x, i16x8.splat(i16(nearest(factor * 8192))));
}

/** Sums have six bits of fraction. */
function toBytes(luma: v128, chroma: v128): v128 {
  const whole = i16x8.shr_s(i16x8.add_sat_s(luma, chroma), 6);
  return i8x16.narrow_i16x8_u(whole, whole);
}

/** Rows have no gaps between them. Each may write seven pixels past its end. */
export function toRgba(
  y: Bytes,
  u: Bytes,
  v: Bytes,
  xShift: i32,
  yShift: i32,
  width: i32,
  height: i32,
  target: Bytes,
): void {
  const chromaWidth = (width + xShift) >> xShift;
  for (let row = 0; row < height; row++) {
    const lumas = y.from(row * width);
    const blues = u.from((row >> yShift) * chromaWidth);
    const reds = v.from((row >> yShift) * chromaWidth);
    const pixels = target.from(4 * row * width);
    for (let x = 0; x < width; x += 8) {
      const level = i16x8.shl(i16x8.sub(v128.load8x8_u(lumas.from(x).address), i16x8.splat(16)), 7);
      const luma = i16x8.add(scaled(level, (2 * 255.0) / 219), i16x8.splat(32));
      const cb = chromaOf(blues, x, xShift);
      const cr = chromaOf(reds, x, xShift);
      const red = toBytes(luma, scaled(cr, 1.596027));
      const green = toBytes(luma, i16x8.add(scaled(cb, -0.391762), scaled(cr, -0.812968)));
      const blue = toBytes(luma, scaled(cb, 2.017232));
      const first = zipBytesLow(red, green);
      const second = zipBytesLow(blue, i8x16.splat(-1));
      pixels.setVec(4 * x, zipShortsLow(first, second));
      pixels.setVec(4 * x + 16, zipShortsHigh(first, second));
    }
  }
}
