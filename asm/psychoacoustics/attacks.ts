// Finds the sudden rises of energy before which a long window would spread audible noise.

import { mulAdd, sub, sumLanes, zeros } from '../dsp/simd';
import { Floats } from '../memory/views';
import { Settings } from './settings';

/** The state of one channel, which starts as zeros. */
@unmanaged
export class AttackDetector {
  /** The decaying peak of the segments' mean squares. */
  level: f32;
  /** The largest ratio of a segment to that level in the last call, among the segments above the floor. */
  strength: f32;
}

/** The mean square of the differences of neighbouring samples, which are a simple high-pass filter. */
function highEnergy(samples: Floats, length: i32): f32 {
  let sum = zeros();
  for (let i = 0; i < length; i += 4) {
    const difference = sub(samples.vec(i), samples.vec(i - 1));
    sum = mulAdd(sum, difference, difference);
  }
  return sumLanes(sum) / f32(length);
}

/**
 * Looks at up to 32 `segments` of `length` samples, a multiple of 4, which follow those of the last call. It also reads
 * the sample before the first. Returns a bit for each segment with an attack, the first segment's being the lowest.
 */
export function findAttacks(
  detector: AttackDetector,
  settings: Settings,
  samples: Floats,
  segments: i32,
  length: i32,
): u32 {
  let attacks: u32 = 0;
  detector.strength = 0;
  for (let segment = 0; segment < segments; segment++) {
    const energy = highEnergy(samples.from(segment * length), length);
    const ratio = energy > settings.attackFloor ? energy / max<f32>(detector.level, 1e-20) : 0;
    if (ratio > settings.attackRatio) attacks |= 1 << segment;
    detector.strength = max(detector.strength, ratio);
    detector.level = max(max<f32>(energy, 1e-20), detector.level * settings.attackDecay);
  }
  return attacks;
}
