// Spreading (RFC 6716, section 4.3.4.3): rotations of pairs that smear sparse pulses over a band.
//
// A sweep rotates the pairs (i, i + distance) going up, and again going down from one pair lower. Each
// rotation hands one result on to the next, which makes a sweep a recursive filter.

import { Floats } from '../../memory/views';
import { onePole, onePoleBackwards } from '../recurrence';
import { choose, firstLanes, mul, mulAdd, mulSub, oneAhead, oneBack, splat, zeros } from '../simd';
import { MAX_PLACES } from './pulse-index';

const rows = changetype<Floats>(memory.data(16 * MAX_PLACES, 16));

/** A sweep of neighbours, for a length of at least 2. */
function sweepNeighbours(x: Floats, length: i32, cos: f32, sin: f32): void {
  const c = splat(cos);
  const s = splat(sin);
  // The value that a sweep starts with is handed on whole.
  let weights = f32x4(1, cos, cos, cos);
  let handed = zeros();
  let current = x.vec(0);
  let i = 0;
  for (; i + 4 < length; i += 4, weights = c) {
    const next = x.vec(i + 4);
    handed = onePole(mul(weights, current), handed, sin);
    x.setVec(i, mulSub(mul(c, handed), s, oneAhead(current, next)));
    current = next;
  }
  const inside = firstLanes(length - i);
  const own = v128.and(current, inside);
  handed = onePole(mul(weights, own), handed, sin);
  x.setVec(
    i,
    choose(
      firstLanes(length - 1 - i),
      mulSub(mul(c, handed), s, oneAhead(own, own)),
      choose(inside, handed, current),
    ),
  );

  i = (length - 2) & ~3;
  current = x.vec(i);
  let changed = firstLanes(length - 1 - i);
  let input = choose(firstLanes(length - 2 - i), mul(c, current), v128.and(current, changed));
  handed = zeros();
  for (; i > 0; i -= 4, changed = i32x4.splat(-1)) {
    const previous = x.vec(i - 4);
    handed = onePoleBackwards(input, handed, -sin);
    x.setVec(i, choose(changed, mulAdd(mul(c, handed), s, oneBack(previous, current)), current));
    current = previous;
    input = mul(c, current);
  }
  handed = onePoleBackwards(input, handed, -sin);
  x.setVec(
    0,
    choose(changed, mulAdd(mul(f32x4(1, cos, cos, cos), handed), s, oneBack(zeros(), current)), current),
  );
}

/** A sweep of pairs further apart. Seen as rows of `distance`, the columns are independent, and fill the lanes. */
function sweepColumns(x: Floats, length: i32, distance: i32, cos: f32, sin: f32): void {
  const c = splat(cos);
  const s = splat(sin);
  const width = (distance + 3) & ~3;
  for (let column = 0; column < distance; column += 4) {
    let row = rows.from(column);
    let i = column;
    let handed = x.vec(i);
    for (; i + distance < length; i += distance, row = row.from(width)) {
      const paired = firstLanes(length - distance - i);
      const next = v128.and(x.vec(i + distance), paired);
      row.setVec(0, choose(paired, mulSub(mul(c, handed), s, next), handed));
      handed = mulAdd(mul(c, next), s, handed);
    }
    for (; i > column; i -= distance, row = row.from(-width)) {
      const paired = firstLanes(length - distance - i);
      const previous = row.vec(-width);
      row.setVec(0, choose(paired, mulAdd(mul(c, handed), s, previous), handed));
      handed = choose(paired, mulSub(mul(c, previous), s, handed), previous);
    }
    row.setVec(0, handed);
  }
  // In this order, each row overwrites what the one before it wrote too much.
  const after = x.vec(length);
  for (let start = 0, row = rows; start < length; start += distance, row = row.from(width)) {
    for (let i = 0, end = min(distance, length - start); i < end; i += 4) x.setVec(start + i, row.vec(i));
  }
  x.setVec(length, after);
}

/** The cosine and the sine of up to an eighth of a turn, in lanes 0 and 1. */
function cosAndSin(angle: f32): v128 {
  const square = splat(angle * angle);
  let sum = mulAdd(
    f32x4(1 / 40320.0, 1 / 362880.0, 0, 0),
    square,
    f32x4(-1 / 3628800.0, -1 / 39916800.0, 0, 0),
  );
  sum = mulAdd(f32x4(-1 / 720.0, -1 / 5040.0, 0, 0), square, sum);
  sum = mulAdd(f32x4(1 / 24.0, 1 / 120.0, 0, 0), square, sum);
  sum = mulAdd(f32x4(-1 / 2.0, -1 / 6.0, 0, 0), square, sum);
  return mul(f32x4(1, angle, 0, 0), mulAdd(splat(1), square, sum));
}

/** Spreads each of `blocks` parts, or with `undo`, gathers it. `strength` is from 0, for none, to 3. */
export function spread(x: Floats, places: i32, pulses: i32, blocks: i32, strength: i32, undo: bool): void {
  if (2 * pulses >= places || strength === 0 || places < 2 * blocks) return;
  const share = f32(places) / f32(places + (20 - 5 * strength) * pulses);
  const both = cosAndSin(share * share * 0.7853982);
  const cos = f32x4.extract_lane(both, 0);
  const sin = f32x4.extract_lane(both, 1);
  const length = places / blocks;
  // The root of the length, rounded.
  let distance = 0;
  if (length >= 8) while ((distance * distance + distance) * blocks + (blocks >> 2) < places) distance++;
  for (let block = 0; block < blocks; block++, x = x.from(length)) {
    if (undo) sweepNeighbours(x, length, cos, -sin);
    if (distance > 0) sweepColumns(x, length, distance, sin, undo ? -cos : cos);
    if (!undo) sweepNeighbours(x, length, cos, sin);
  }
}
