// The loops over lines in fitting floor 1 to a mask. Heights run from 0 to 1023 here.

import {
  add,
  firstLanes,
  larger,
  mul,
  mulAdd,
  roundSmall,
  smaller,
  splat,
  sub,
  sumEachInt,
  sumLanes,
  zeros,
} from '../../dsp/simd';
import { putFirst } from '../../dsp/vector';
import { Floats, Ints } from '../../memory/views';

function heightsOf(decibels: v128): v128 {
  return f32x4.floor(
    smaller(splat(1023), larger(zeros(), mulAdd(splat(1023.5), decibels, splat(7.3142857)))),
  );
}

/** The heights `steps` lines along a straight line, rounded as a decoder does. */
function along(steps: v128, start: i32, rise: i32, width: i32): v128 {
  return add(splat(f32(start)), f32x4.trunc(f32x4.div(mul(steps, splat(f32(rise))), splat(f32(width)))));
}

/**
 * The sums for a least-squares fit from line `first` to `last`: those of x, y, xx, yy, xy and 1 for lines that
 * come within `slack` of the mask, and then the same for the others.
 */
export function sumForFit(mask: Floats, levels: Floats, slack: f32, first: i32, last: i32, sums: Ints): void {
  for (let kind = 0; kind < 2; kind++, sums = sums.from(6)) {
    let sx = zeros();
    let sy = sx;
    let sxx = sx;
    let syy = sx;
    let sxy = sx;
    let count = sx;
    for (let i = first; i <= last; i += 4) {
      const height = roundSmall(heightsOf(mask.vec(i)));
      const near = v128.xor(f32x4.ge(add(levels.vec(i), splat(slack)), mask.vec(i)), i32x4.splat(-kind));
      const counts = v128.and(v128.and(near, i32x4.gt_s(height, zeros())), firstLanes(last + 1 - i));
      const x = v128.and(i32x4.add(i32x4.splat(i), i32x4(0, 1, 2, 3)), counts);
      const y = v128.and(height, counts);
      sx = i32x4.add(sx, x);
      sy = i32x4.add(sy, y);
      sxx = i32x4.add(sxx, i32x4.dot_i16x8_s(x, x));
      syy = i32x4.add(syy, i32x4.dot_i16x8_s(y, y));
      sxy = i32x4.add(sxy, i32x4.dot_i16x8_s(x, y));
      count = i32x4.sub(count, counts);
    }
    sums.setVec(0, sumEachInt(sx, sy, sxx, syy));
    v128.store64_lane(sums.from(4).address, sumEachInt(sxy, count, sxy, count), 0);
  }
}

/**
 * The sum of the squared distances between the mask and a straight line. It is infinite if, where it is heard,
 * the mask is more than `over` above the line or `under` below it.
 */
export function lineError(
  mask: Floats,
  levels: Floats,
  slack: f32,
  width: i32,
  start: i32,
  rise: i32,
  over: f32,
  under: f32,
): f32 {
  let sum = zeros();
  for (let i = 0, steps = f32x4(0, 1, 2, 3); i < width; i += 4, steps = add(steps, splat(4))) {
    const height = heightsOf(mask.vec(i));
    const error = v128.and(sub(height, along(steps, start, rise, width)), firstLanes(width - i));
    const near = f32x4.ge(add(levels.vec(i), splat(slack)), mask.vec(i));
    const heard = v128.and(near, v128.or(f32x4.gt(height, zeros()), f32x4.eq(steps, zeros())));
    if (v128.any_true(v128.and(heard, v128.or(f32x4.gt(error, splat(over)), f32x4.lt(error, splat(-under))))))
      return Infinity;
    sum = mulAdd(sum, error, error);
  }
  return sumLanes(sum);
}

export function drawHeights(heights: Ints, count: i32, width: i32, start: i32, rise: i32): void {
  for (let i = 0, steps = f32x4(0, 1, 2, 3); i < count; i += 4, steps = add(steps, splat(4))) {
    const line = roundSmall(along(steps, start, rise, width));
    if (i + 4 <= count) heights.setVec(i, line);
    else putFirst(changetype<Floats>(heights).from(i), line, count - i);
  }
}
