// The filters of the noise-shaping quantiser that each path has for itself.

import { Shorts } from '../../memory/views';
import { centred, setTaps, TAP_BYTES, Tap } from './fixed';
import { MAX_SHAPING_ORDER, paths } from './paths';
import { MAX_ORDER, Subframe } from './subframe';

/** Mirrors `shaping` of native/opus/silk.h. */
@unmanaged
export class Shaping {
  order: i32;
  /** In Q13. */
  coefficients: Shorts;
  /** In Q16. It is an even number. */
  warping: i32;
  /** These four are in Q14. */
  harmonicGain: i32;
  tilt: i32;
  lowZero: i32;
  lowPole: i32;
  /** How much a bit weighs against distortion, in Q10. */
  rateWeight: i32;
  /** The inverse of the subframe's gain, in Q26. */
  inputGain: i32;
}

const predictionTaps = changetype<Tap>(memory.data(MAX_ORDER * TAP_BYTES, 16));
const shapingTaps = changetype<Tap>(memory.data(MAX_SHAPING_ORDER * TAP_BYTES, 16));
const singleTaps = changetype<Tap>(memory.data(3 * TAP_BYTES, 16));

export function setFilters(subframe: Subframe, shaping: Shaping): void {
  setTaps(predictionTaps, subframe.predictor, subframe.order);
  setTaps(shapingTaps, shaping.coefficients, shaping.order);
  singleTaps.setLanes(i32x4.splat(shaping.tilt));
  singleTaps.at(1).setLanes(i32x4.splat(shaping.lowZero));
  singleTaps.at(2).setLanes(i32x4.splat(shaping.lowPole));
}

/** The short-term prediction in Q14. It moves the newest output into the history. */
export function predict(order: i32): v128 {
  const shuffle = paths.pending;
  let sum = i32x4.splat(order >> 1);
  let x = centred(paths.output);
  let slot = paths.outputs;
  for (let k = 0, tap = predictionTaps; k < MAX_ORDER; k += 2, tap = tap.at(2), slot = slot.from(8)) {
    const second = i8x16.swizzle(slot.vec(0), shuffle);
    const third = i8x16.swizzle(slot.vec(4), shuffle);
    if (k < order) sum = i32x4.add(sum, i32x4.add(tap.times(x), tap.at(1).times(second)));
    slot.setVec(0, x);
    slot.setVec(4, second);
    x = third;
  }
  return i32x4.shl(sum, 4);
}

/**
 * One all-pass section: `earlier + (((state - input) * warping) >> 16)`. The sections wait for each other, so
 * all that does not depend on `input` is done apart. With an even `warping`, the bias of `centred` is whole.
 */
function allPass(earlier: v128, state: v128, input: v128, low: v128, high: v128, bias: v128): v128 {
  const fraction = i32x4.shr_s(i32x4.dot_i16x8_s(i32x4.sub(centred(state), input), low), 16);
  return i32x4.add(
    i32x4.add(i32x4.add(earlier, bias), i32x4.dot_i16x8_s(i32x4.sub(state, input), high)),
    fraction,
  );
}

/** The short-term shaping of the last errors, on a warped frequency axis, and the tilt. In Q14. */
export function shapeShortTerm(shaping: Shaping): v128 {
  const shuffle = paths.pending;
  const low = i32x4.splat(shaping.warping);
  const high = i32x4.shl(low, 16);
  const bias = i32x4.shr_s(low, 1);
  let sum = i32x4.splat(shaping.order >> 1);
  let earlier = paths.error;
  let x = i32x4.splat(0);
  let slot = paths.allPasses;
  for (let left = shaping.order, tap = shapingTaps; left > 0; left--, tap = tap.at(1), slot = slot.from(4)) {
    const state = i8x16.swizzle(slot.vec(0), shuffle);
    x = allPass(earlier, state, x, low, high, bias);
    slot.setVec(0, x);
    sum = i32x4.add(sum, tap.times(centred(x)));
    earlier = state;
  }
  return i32x4.shl(i32x4.add(i32x4.shl(sum, 1), singleTaps.times(centred(paths.tilted))), 2);
}

/** In Q14. */
export function shapeLowFrequencies(): v128 {
  return i32x4.shl(
    i32x4.add(singleTaps.at(1).times(centred(paths.shape)), singleTaps.at(2).times(centred(paths.tilted))),
    2,
  );
}
