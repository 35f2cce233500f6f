// Measures of how voiced a frame is.

import { correlate, dot } from '../../dsp/correlation';
import { evens, mul, splat, sub } from '../../dsp/simd';
import { indexOfLargest, sumOf } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import { FRAME_SIZE } from '../frame';
import { HALF_BAND } from '../tables/filters';

/** The past of the residual that `periodicityOf` reads. */
export const RESIDUAL_HISTORY = 16;
/** That of the residual at half its rate, where the lags run from 10 to 59. */
export const HALVED_HISTORY = 60;
const HALF_FRAME = FRAME_SIZE / 2;

const smooth = changetype<Floats>(memory.data(4 * FRAME_SIZE, 16));
const halved = changetype<Floats>(memory.data(4 * (HALVED_HISTORY + HALF_FRAME + 8), 16));
const matches = changetype<Floats>(memory.data(4 * 56, 16));

/** The residual's largest normalised autocorrelation at the lags of a voice, from 0 to 1. */
export function periodicityOf(residual: Floats, history: Floats): f32 {
  const now = halved.from(HALVED_HISTORY);
  correlate(HALF_BAND, residual.from(-RESIDUAL_HISTORY), 20, smooth, FRAME_SIZE);
  halved.copy(history, HALVED_HISTORY);
  for (let n = 0; n < HALF_FRAME; n += 4) now.setVec(n, evens(smooth.vec(2 * n), smooth.vec(2 * n + 4)));
  history.copy(halved.from(HALF_FRAME), HALVED_HISTORY);
  correlate(now, halved.from(1), HALF_FRAME, matches, 56);
  const best = indexOfLargest(matches, 50);
  const earlier = halved.from(1 + best);
  const energy: f32 = 1e-8 + dot(now, now, HALF_FRAME) + dot(earlier, earlier, HALF_FRAME);
  return max<f32>((2 * matches[best]) / energy, 0);
}

/** How often a frame crosses its own mean. */
export function crossingsOf(x: Floats): i32 {
  const mean = splat(sumOf(x, FRAME_SIZE) / f32(FRAME_SIZE));
  let count = 0;
  for (let n = 0; n < FRAME_SIZE; n += 4) {
    const opposite = f32x4.lt(mul(sub(x.vec(n), mean), sub(x.vec(n + 1), mean)), splat(0));
    count += popcnt(i32x4.bitmask(opposite) & (n + 4 < FRAME_SIZE ? 15 : 7));
  }
  return count;
}
