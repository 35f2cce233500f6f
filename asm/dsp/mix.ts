import { Floats } from '../memory/views';
import { mulAdd, splat } from './simd';

/** target += gain * source */
export function mixInto(target: Floats, source: Floats, gain: f32, count: i32): void {
  let i = 0;
  for (; i + 4 <= count; i += 4) target.setVec(i, mulAdd(target.vec(i), splat(gain), source.vec(i)));
  for (; i < count; i++) target[i] += gain * source[i];
}
