// Changes the length of audio by one of its periods, which leaves its pitch as it is (Verhelst and Roelands, 1993).

import { dot } from '../dsp/correlation';
import { Floats } from '../memory/views';
import { addRamped, scaleRamped } from './ramps';

/**
 * The shift, from `least` to `most` in steps of `step`, at which `window` samples are most like those at the start.
 * With a negative step, all three are negative.
 */
export function bestPeriod(samples: Floats, window: i32, least: i32, most: i32, step: i32): i32 {
  let best = most;
  let bestLikeness: f32 = 0;
  for (let shift = least; abs(shift) <= abs(most); shift += step) {
    const other = samples.from(shift);
    const likeness = dot(samples, other, window) / sqrt(dot(other, other, window) + 1e-12);
    if (likeness <= bestLikeness) continue;
    bestLikeness = likeness;
    best = shift;
  }
  return best;
}

/** `samples` fade out while `other`, which they do not overlap, fade in. */
export function crossFade(samples: Floats, other: Floats, count: i32): void {
  scaleRamped(samples, count, 1, 0);
  addRamped(samples, other, count, 0, 1);
}
