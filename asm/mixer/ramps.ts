import { add, mul, mulAdd, splat } from '../dsp/simd';
import { Floats } from '../memory/views';

/** The gains of four samples from `index` on. */
function gainsAt(from: f32, slope: f32, index: i32): v128 {
  return mulAdd(splat(from), splat(slope), add(splat(f32(index)), f32x4(0, 1, 2, 3)));
}

/** target += gain * source, with a gain that goes evenly from `from` towards `to`. */
export function addRamped(target: Floats, source: Floats, count: i32, from: f32, to: f32): void {
  const slope = (to - from) / f32(count);
  let i = 0;
  for (; i + 4 <= count; i += 4)
    target.setVec(i, mulAdd(target.vec(i), gainsAt(from, slope, i), source.vec(i)));
  for (; i < count; i++) target[i] += (from + slope * f32(i)) * source[i];
}

export function scaleRamped(samples: Floats, count: i32, from: f32, to: f32): void {
  const slope = (to - from) / f32(count);
  let i = 0;
  for (; i + 4 <= count; i += 4) samples.setVec(i, mul(gainsAt(from, slope, i), samples.vec(i)));
  for (; i < count; i++) samples[i] *= from + slope * f32(i);
}
