import { add, larger, mul, mulAdd, smaller, splat, sub } from '../dsp/simd';
import { Floats } from '../memory/views';
import { frame } from './frame';
import { HALF_SAMPLE } from './tables/filters';

export const MIN_LAG = 17;
export const MAX_LAG = 143;
/** The samples that the filter reaches back, in whole vectors. */
export const PITCH_HISTORY = 148;
/** Far above any speech. A gain above 1 could else grow without end. */
const CEILING: f32 = 4194304;

function limited(x: v128): v128 {
  return smaller(larger(x, splat(-CEILING)), splat(CEILING));
}

@unmanaged
export class Pitch {
  gain: f32;
  lag: i32;
  /** Whether the lag is half a sample longer. */
  half: bool;

  decode(block: i32): void {
    const code = i32(frame.lags[block]);
    const gainCode = i32(frame.pitchGains[block]);
    this.gain = code === 0 && gainCode === 0 ? 0 : 0.25 * f32(gainCode + 1);
    this.lag = code === 0 ? MAX_LAG : code + MIN_LAG - 1;
    this.half = code !== 0 && frame.halves[block] !== 0;
  }

  /**
   * Adds its own echo to `x`, times `gain`. `count` is rounded up to a multiple of 4. The format rounds the echo of a
   * whole lag to an integer, halves upwards.
   */
  filter(gain: f32, x: Floats, count: i32): void {
    if (gain === 0) return;
    const past = x.from(-this.lag);
    for (let n = 0; n < count; n += 4) {
      let sum = x.vec(n);
      if (this.half) {
        for (let k = 0; k < 8; k++)
          sum = mulAdd(sum, mul(splat(gain), past.vec(n + k - 4)), HALF_SAMPLE.splat(k));
      } else {
        const echo = mul(splat(gain), past.vec(n));
        const whole = f32x4.floor(echo);
        sum = add(sum, add(whole, v128.and(f32x4.ge(sub(echo, whole), splat(0.5)), splat(1))));
      }
      x.setVec(n, limited(sum));
    }
  }
}
