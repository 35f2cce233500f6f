// RGBA to Y'CbCr, with the matrix and the studio range that both of Theora's colour spaces have (section 4.2).

import { evens, odds } from '../../dsp/simd';
import { Bytes } from '../../memory/views';

/** Weighs the colours of four pixels, in 32768ths. */
function weighed(pixels: v128, red: i32, green: i32, blue: i32): v128 {
  const outer = v128.and(pixels, i16x8.splat(255));
  return i32x4.add(
    i32x4.dot_i16x8_s(outer, i32x4.splat((blue << 16) | (red & 0xffff))),
    i32x4.dot_i16x8_s(i16x8.shr_u(pixels, 8), i32x4.splat(green & 0xffff)),
  );
}

/** Stores four samples, which are sums of four pixels. */
function storeSamples(target: Bytes, sums: v128, offset: i32): void {
  const whole = i32x4.shr_s(i32x4.add(sums, i32x4.splat((2 * offset + 1) << 16)), 17);
  const shorts = i16x8.narrow_i32x4_s(whole, whole);
  v128.store32_lane(target.address, i8x16.narrow_i16x8_u(shorts, shorts), 0);
}

/** Each sample is the mean of the pixels that it covers. A row may write three samples past its end. */
export function fromRgba(
  pixels: Bytes,
  width: i32,
  height: i32,
  plane: i32,
  xShift: i32,
  yShift: i32,
  target: Bytes,
): void {
  const red = plane === 0 ? 8414 : plane === 1 ? -4857 : 14392;
  const green = plane === 0 ? 16519 : plane === 1 ? -9535 : -12052;
  const blue = plane === 0 ? 3208 : plane === 1 ? 14392 : -2340;
  const samples = (width + xShift) >> xShift;
  for (let row = 0; row << yShift < height; row++) {
    const upper = pixels.from(4 * width * (row << yShift));
    const lower = pixels.from(4 * width * min((row << yShift) + yShift, height - 1));
    for (let x = 0; x < samples; x += 4) {
      const at = (4 * x) << xShift;
      const first = i32x4.add(
        weighed(upper.vec(at), red, green, blue),
        weighed(lower.vec(at), red, green, blue),
      );
      let sums = i32x4.add(first, first);
      if (xShift !== 0) {
        const second = i32x4.add(
          weighed(upper.vec(at + 16), red, green, blue),
          weighed(lower.vec(at + 16), red, green, blue),
        );
        // The last pixel of an odd row stands for its missing neighbour, too.
        const paired = i32x4.gt_s(i32x4.splat(width - 2 * x), i32x4(1, 3, 5, 7));
        const left = evens(first, second);
        sums = i32x4.add(left, v128.bitselect(odds(first, second), left, paired));
      }
      storeSamples(target.from(row * samples + x), sums, plane === 0 ? 16 : 128);
    }
  }
}
