// A limiter without delay. It looks ahead as far as its block goes, and at the block's start may have to act at once.

import { peakOf } from '../dsp/vector';
import { Floats } from '../memory/views';
import { scaleRamped } from './ramps';

/** The gain may fall by this factor from a knot to the next. */
const ATTACK: f32 = 1.12;

/**
 * The gain runs straight between knots that lie `span` samples apart, none above what the samples on either side
 * allow. It starts at `gain` at most, and rises by `release` at most from knot to knot. Returns its last value.
 */
export function limit(
  samples: Floats,
  count: i32,
  span: i32,
  ceiling: f32,
  gain: f32,
  release: f32,
  knots: Floats,
): f32 {
  const spans = (count + span - 1) / span;
  knots[spans] = 1;
  for (let i = spans - 1; i >= 0; i--) {
    const peak = peakOf(samples.from(i * span), min(span, count - i * span));
    const allowed: f32 = peak > ceiling ? (ceiling * 0.999999) / peak : 1;
    knots[i + 1] = min(knots[i + 1], allowed);
    knots[i] = min(allowed, knots[i + 1] * ATTACK);
  }
  gain = min(gain, knots[0]);
  for (let i = 0; i < spans; i++) {
    const next = min(gain * release, knots[i + 1]);
    if (min(gain, next) < 1) scaleRamped(samples.from(i * span), min(span, count - i * span), gain, next);
    gain = next;
  }
  return gain;
}
