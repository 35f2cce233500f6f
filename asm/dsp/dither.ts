// Triangular dither, which turns the error of rounding into steady noise that the signal does not shape.

import { Floats, Ints } from '../memory/views';
import { firstLanes, mul, mulAdd, splat, zeros } from './simd';

/** Whether rounding to steps of 1 / `fullScale` would change any sample. */
function needsRounding(x: Floats, count: i32, fullScale: f32): bool {
  let changed = zeros();
  for (let i = 0; i < count; i += 4) {
    const scaled = mul(splat(fullScale), x.vec(i));
    changed = v128.or(changed, v128.and(f32x4.ne(scaled, f32x4.nearest(scaled)), firstLanes(count - i)));
  }
  return v128.any_true(changed);
}

/**
 * Adds noise of up to one step each way, unless the samples fit the steps already, as digital silence
 * does. `seeds` are four xorshift generators that are not 0. Up to three samples past the end change.
 */
export function dither(x: Floats, count: i32, fullScale: f32, seeds: Ints): void {
  if (!needsRounding(x, count, fullScale)) return;
  const scale = splat(1 / (fullScale * 65536));
  let state = seeds.vec(0);
  for (let i = 0; i < count; i += 4) {
    state = v128.xor(state, i32x4.shl(state, 13));
    state = v128.xor(state, i32x4.shr_u(state, 17));
    state = v128.xor(state, i32x4.shl(state, 5));
    // The two halves of a word are two uniform numbers, whose sum is triangular.
    const noise = f32x4.convert_i32x4_s(i32x4.extadd_pairwise_i16x8_s(state));
    x.setVec(i, mulAdd(x.vec(i), scale, noise));
  }
  seeds.setVec(0, state);
}
