// Mid/side stereo.

import { add, mul, splat, sub } from '../dsp/simd';
import { Floats } from '../memory/views';
import { Layout } from './layout';
import { Masking } from './masking';

/** Sets mid and side to the sum and the difference times `gain`. They may be the arrays of left and right. */
export function toMidSide(
  left: Floats,
  right: Floats,
  lines: i32,
  gain: f32,
  mid: Floats,
  side: Floats,
): void {
  for (let line = 0; line < lines; line += 4) {
    const l = left.vec(line);
    const r = right.vec(line);
    mid.setVec(line, mul(add(l, r), splat(gain)));
    side.setVec(line, mul(sub(l, r), splat(gain)));
  }
}

/**
 * Sets the thresholds of mid and side, whose energies and roots come from `measureBands`. `gain` is that of `toMidSide`.
 *
 * The noise of each reaches both speakers, so the lower of their thresholds counts most. With the harmonic mean, the
 * noise over the threshold, summed over both speakers, is the same as without mid/side.
 */
export function maskMidSide(
  layout: Layout,
  left: Masking,
  right: Masking,
  gain: f32,
  mid: Masking,
  side: Masking,
): void {
  for (let band = 0; band < layout.bands; band += 4) {
    const one = splat(1);
    const reciprocals = add(
      f32x4.div(one, left.thresholds.vec(band)),
      f32x4.div(one, right.thresholds.vec(band)),
    );
    const threshold = f32x4.div(splat(4 * gain * gain), reciprocals);
    mid.thresholds.setVec(band, threshold);
    side.thresholds.setVec(band, threshold);
  }
}
