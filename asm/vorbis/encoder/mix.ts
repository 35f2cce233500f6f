// Joins the masks of noise and of tones.

import { add, choose, larger, mul, mulSub, smaller, splat, sub, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';

/** The level of the noise mask over a line, in decibels, at which the line keeps its size. */
const NEUTRAL: f32 = -17.2;

/** With `emphasis`, lines that stand out of the noise grow a little, and those that sink into it shrink. */
export function mixMasks(
  noise: Floats,
  noiseOffsets: Floats,
  noiseCeiling: f32,
  tones: Floats,
  toneOffset: f32,
  lines: i32,
  mask: Floats,
  levels: Floats,
  emphasis: f32,
  spectrum: Floats,
): void {
  for (let i = 0; i < lines; i += 4) {
    const floor = smaller(add(noise.vec(i), noiseOffsets.vec(i)), splat(noiseCeiling));
    mask.setVec(i, larger(floor, add(tones.vec(i), splat(toneOffset))));
    const excess = sub(sub(floor, levels.vec(i)), splat(NEUTRAL));
    const slope = choose(f32x4.gt(excess, zeros()), splat(0.005 * emphasis), splat(0.0003 * emphasis));
    spectrum.setVec(i, mul(spectrum.vec(i), larger(splat(0.0001), mulSub(splat(1), excess, slope))));
  }
}
