// What the encoder's quantiser and the decoder share: a subframe's filters, and the long-term predictor's memory.

import { Ints, Shorts } from '../../memory/views';
import { roundedLanes, scaledLanes } from './fixed';

export const MAX_ORDER = 16;
export const MAX_SUBFRAME = 80;
export const MAX_FRAME = 4 * MAX_SUBFRAME;
export const PITCH_TAPS = 5;
/** Non-zero pulses are pulled this far towards zero, in Q10. */
export const LEVEL_PULL = 80;
export const UNIT_GAIN = 1 << 16;

/** Mirrors `subframe` of native/opus/silk.h. Signals are kept divided by the gain of their subframe. */
@unmanaged
export class Subframe {
  length: i32;
  order: i32;
  /** In Q12. */
  predictor: Shorts;
  voiced: i32;
  lag: i32;
  /** In Q14. */
  pitchTaps: Shorts;
  /** In Q16. */
  gain: i32;
  /** The last subframe's gain over this one's, in Q16. */
  rescale: i32;
  /** Whether the pitch memory is made anew from the output, and the inverse gain for that, in Q31. */
  rewhitens: i32;
  whiteningGain: i32;
  /** What the quantiser adds to every pulse, in Q10. */
  offset: i32;
}

/** The excitation in Q15. It has room for the longest lag before the frame. */
export const pitchMemory = changetype<Ints>(memory.data(4 * (2 * MAX_FRAME + 8), 16)).from(MAX_FRAME + 8);

const MULTIPLIER = 196314165;
const INCREMENT = 907633515;

export function nextSeed(seed: i32): i32 {
  return seed * MULTIPLIER + INCREMENT;
}

export function nextSeeds(seeds: v128): v128 {
  return i32x4.add(i32x4.mul(seeds, i32x4.splat(MULTIPLIER)), i32x4.splat(INCREMENT));
}

/** Fills the pitch memory before `end` with the prediction error of the output before `output`. */
export function rewhiten(subframe: Subframe, output: Shorts, end: Ints): void {
  const gain = i32x4.splat(subframe.whiteningGain);
  const pairs = changetype<Ints>(subframe.predictor);
  for (let n = -8; n > -8 - subframe.lag - PITCH_TAPS / 2; n -= 8) {
    let low = i32x4.shl(v128.load16x4_s(output.from(n).address), 12);
    let high = i32x4.shl(v128.load16x4_s(output.from(n + 4).address), 12);
    for (let k = 0, order = subframe.order; k < order; k += 2) {
      const near = output.vec(n - k - 1);
      const far = output.vec(n - k - 2);
      const taps = pairs.splat(k >> 1);
      low = i32x4.sub(low, i32x4.dot_i16x8_s(v128.shuffle<i16>(near, far, 0, 8, 1, 9, 2, 10, 3, 11), taps));
      high = i32x4.sub(
        high,
        i32x4.dot_i16x8_s(v128.shuffle<i16>(near, far, 4, 12, 5, 13, 6, 14, 7, 15), taps),
      );
    }
    const errors = i16x8.narrow_i32x4_s(roundedLanes(low, 12), roundedLanes(high, 12));
    end.setVec(n, scaledLanes(gain, i32x4.extend_low_i16x8_s(errors)));
    end.setVec(n + 4, scaledLanes(gain, i32x4.extend_high_i16x8_s(errors)));
  }
}
