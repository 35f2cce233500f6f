// How far a block of the source is from a prediction.

import { lowHalves, sumIntLanes } from '../../dsp/simd';
import { Bytes } from '../../memory/views';

function apart(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

function addApart(sums: v128, a: v128, b: v128): v128 {
  return i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(apart(a, b)));
}

export function sumShorts(sums: v128): i32 {
  return sumIntLanes(i32x4.extadd_pairwise_i16x8_u(sums));
}

function twoRows(pixels: Bytes, offset: i32, up: i32): v128 {
  return lowHalves(
    v128.load64_zero(pixels.from(offset).address),
    v128.load64_zero(pixels.from(offset + up).address),
  );
}

/** The sum of absolute differences of a macro block, from the mean of two others. It is rounded up, which is cheaper. */
export function macroDistance(source: Bytes, near: Bytes, far: Bytes, up: i32): i32 {
  let sums = i16x8.splat(0);
  if (near === far) {
    for (let at = 0; at !== 16 * up; at += 2 * up)
      sums = addApart(addApart(sums, source.vec(at), near.vec(at)), source.vec(at + up), near.vec(at + up));
    return sumShorts(sums);
  }
  for (let at = 0; at !== 16 * up; at += 2 * up) {
    sums = addApart(sums, source.vec(at), i8x16.avgr_u(near.vec(at), far.vec(at)));
    sums = addApart(sums, source.vec(at + up), i8x16.avgr_u(near.vec(at + up), far.vec(at + up)));
  }
  return sumShorts(sums);
}

export function blockDistance(source: Bytes, near: Bytes, far: Bytes, up: i32): i32 {
  let sums = i16x8.splat(0);
  for (let at = 0; at !== 8 * up; at += 2 * up)
    sums = addApart(sums, twoRows(source, at, up), i8x16.avgr_u(twoRows(near, at, up), twoRows(far, at, up)));
  return sumShorts(sums);
}

/** The distance of a macro block from its own mean, judged by every second row. */
export function macroSpread(source: Bytes, up: i32): i32 {
  let sums = i16x8.splat(0);
  for (let at = 0; at !== 16 * up; at += 2 * up)
    sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(source.vec(at)));
  const mean = i8x16.splat(i8((sumShorts(sums) + 64) >> 7));
  sums = i16x8.splat(0);
  for (let at = 0; at !== 16 * up; at += 2 * up) sums = addApart(sums, source.vec(at), mean);
  return 2 * sumShorts(sums);
}

/** The sum of the squared differences of two blocks. */
export function squaredError(source: Bytes, other: Bytes, up: i32): i32 {
  let sums = i32x4.splat(0);
  for (let at = 0; at !== 8 * up; at += 2 * up) {
    const both = apart(twoRows(source, at, up), twoRows(other, at, up));
    const lower = i16x8.extend_low_i8x16_u(both);
    const upper = i16x8.extend_high_i8x16_u(both);
    sums = i32x4.add(sums, i32x4.add(i32x4.dot_i16x8_s(lower, lower), i32x4.dot_i16x8_s(upper, upper)));
  }
  return sumIntLanes(sums);
}
