// The two quantiser levels around a value, in four lanes, and what each costs. All is in Q10.

import { choose, zeros } from '../../dsp/simd';
import { LEVEL_PULL } from './subframe';

/** The pulse below `value`. Where rate weighs much, a dead zone widens the two cells around zero. */
export function pulseBelow(value: v128, offset: v128, rateWeight: i32): v128 {
  const above = i32x4.sub(value, offset);
  if (rateWeight <= 2048) return i32x4.shr_s(above, 10);
  const zone = i32x4.splat((rateWeight >> 1) - 512);
  const negative = i32x4.shr_s(above, 31);
  const shrunk = i32x4.sub(above, i32x4.max_s(i32x4.min_s(above, zone), i32x4.neg(zone)));
  return choose(i32x4.eq(shrunk, zeros()), negative, i32x4.shr_s(shrunk, 10));
}

export function levelOf(pulse: v128, offset: v128): v128 {
  const scaled = i32x4.shl(pulse, 10);
  const pull = i32x4.max_s(i32x4.min_s(scaled, i32x4.splat(LEVEL_PULL)), i32x4.splat(-LEVEL_PULL));
  return i32x4.sub(i32x4.add(scaled, offset), pull);
}

/** The squared error plus the weighted magnitude. Both factors count with their low 16 bits only. */
export function costOf(level: v128, value: v128, rateWeight: i32): v128 {
  const error = i32x4.sub(value, level);
  const rate = i32x4.dot_i16x8_s(i32x4.abs(level), i32x4.splat(rateWeight & 0xffff));
  return i32x4.shr_s(i32x4.add(rate, i32x4.dot_i16x8_s(error, v128.and(error, i32x4.splat(0xffff)))), 10);
}
