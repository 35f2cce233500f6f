// Detects sudden rises in high-frequency energy, after which the spectral envelope is smoothed.

import { add, evens, mul, mulAdd, odds, oneBack, splat, sumLanes, twoBack, zeros } from '../dsp/simd';
import { Floats } from '../memory/views';
import { Mode } from './mode';

/** 2.5 ms at 16 kHz. */
const BLOCK = 40;

function isEnabled(mode: Mode, bytes: i32): bool {
  if (mode.highResolution || mode.rateIndex < 3) return false;
  if (mode.steps === 4) return bytes >= (mode.rateIndex === 3 ? 81 : 100);
  return mode.steps === 3 && bytes >= (mode.rateIndex === 3 ? 61 : 75) && bytes < 150;
}

/** Four samples at 16 kHz, each the sum of `factor` (2 or 3) samples. */
function decimated(x: Floats, factor: i32): v128 {
  if (factor === 2) return add(evens(x.vec(0), x.vec(4)), odds(x.vec(0), x.vec(4)));
  const low = add(add(x.vec(0), x.vec(1)), x.vec(2));
  const high = add(add(x.vec(6), x.vec(7)), x.vec(8));
  return v128.shuffle<f32>(low, high, 0, 3, 4, 7);
}

@unmanaged
export class AttackDetector {
  private lastEnergy: f32;
  private decayingPeak: f32;
  /** Whether the last frame had an attack in its second half. */
  private lateAttack: bool;

  /** Twelve samples before `samples` are read as history. */
  detect(mode: Mode, bytes: i32, samples: Floats): bool {
    if (!isEnabled(mode, bytes)) return false;
    const factor = mode.rateHz / 16000;
    let previous = decimated(samples.from(-4 * factor), factor);
    let position = -1;
    for (let block = 0; block < mode.steps; block++) {
      let sum = zeros();
      for (let n = 0; n < BLOCK; n += 4, samples = samples.from(4 * factor)) {
        const x = decimated(samples, factor);
        let high = mul(splat(0.375), x);
        high = mulAdd(high, splat(-0.5), oneBack(previous, x));
        high = mulAdd(high, splat(0.125), twoBack(previous, x));
        sum = mulAdd(sum, high, high);
        previous = x;
      }
      const energy = sumLanes(sum);
      // The floor keeps the peak from decaying into denormals.
      this.decayingPeak = max<f32>(max<f32>(this.decayingPeak * 0.25, this.lastEnergy), 1e-6);
      this.lastEnergy = energy;
      if (energy > this.decayingPeak * 8.5) position = block;
    }
    const attack = position >= 0 || this.lateAttack;
    this.lateAttack = position >= mode.steps >> 1;
    return attack;
  }
}
