// Smooths the edges of coded blocks (section 7.10).
//
// The specification goes block by block, and each edge waits for the one before. But edges meet only at corners,
// and there the order depends on nothing but which blocks are coded. So the level edges are cut in halves, and
// each half is filtered before or after all the upright edges of a row. The edges of a pass are independent.

import { zipBytesLow, zipShortsLow } from '../dsp/shorts';
import { zipHigh, zipLow } from '../dsp/simd';
import { Bytes } from '../memory/views';
import { Plane } from './layout';

/** The change for the pixel before an edge. It follows a step up to the limit, and falls to none at twice that. */
function correction(a: v128, b: v128, c: v128, d: v128, twiceLimit: v128): v128 {
  const inner = i16x8.sub(c, b);
  const sum = i16x8.add(i16x8.add(i16x8.sub(a, d), inner), i16x8.add(inner, inner));
  const step = i16x8.shr_s(i16x8.add(sum, i16x8.splat(4)), 3);
  const most = i16x8.sub_sat_u(twiceLimit, i16x8.abs(step));
  return i16x8.min_s(i16x8.max_s(step, i16x8.neg(most)), most);
}

function halves(first: Bytes, second: Bytes, offset: i32): v128 {
  const both = v128.load32_lane(second.from(offset).address, v128.load32_zero(first.from(offset).address), 1);
  return i16x8.extend_low_i8x16_u(both);
}

/** Four pixels of the bottom edge for each bit of `blocks`, two at a time. An odd one pairs with itself. */
function filterHalves(pixels: Bytes, up: i32, blocks: u64, twiceLimit: v128): void {
  while (blocks !== 0) {
    const rest = blocks & (blocks - 1);
    const first = pixels.from(8 * i32(ctz(blocks)));
    const second = pixels.from(8 * i32(ctz(select(rest, blocks, rest !== 0))));
    blocks = rest & (rest - 1);
    const below = halves(first, second, -up);
    const above = halves(first, second, 0);
    const change = correction(
      halves(first, second, -2 * up),
      below,
      above,
      halves(first, second, up),
      twiceLimit,
    );
    const result = i8x16.narrow_i16x8_u(i16x8.add(below, change), i16x8.sub(above, change));
    v128.store32_lane(first.from(-up).address, result, 0);
    v128.store32_lane(second.from(-up).address, result, 1);
    v128.store32_lane(first.address, result, 2);
    v128.store32_lane(second.address, result, 3);
  }
}

/** The four pixels across an edge, each in four rows. */
function fourRows(edge: Bytes, up: i32): v128 {
  const at = edge.from(-1);
  return zipShortsLow(
    zipBytesLow(v128.load32_zero(at.address), v128.load32_zero(at.from(up).address)),
    zipBytesLow(v128.load32_zero(at.from(2 * up).address), v128.load32_zero(at.from(3 * up).address)),
  );
}

/** The left edge for each bit of `blocks`. */
function filterSides(pixels: Bytes, up: i32, blocks: u64, twiceLimit: v128): void {
  for (; blocks !== 0; blocks &= blocks - 1) {
    const edge = pixels.from(8 * i32(ctz(blocks)) - 1);
    const higher = edge.from(4 * up);
    const lower = fourRows(edge, up);
    const upper = fourRows(higher, up);
    const before = zipLow(lower, upper);
    const after = zipHigh(lower, upper);
    const b = i16x8.extend_high_i8x16_u(before);
    const c = i16x8.extend_low_i8x16_u(after);
    const change = correction(
      i16x8.extend_low_i8x16_u(before),
      b,
      c,
      i16x8.extend_high_i8x16_u(after),
      twiceLimit,
    );
    const left = i16x8.add(b, change);
    const right = i16x8.sub(c, change);
    const pairs = zipBytesLow(i8x16.narrow_i16x8_u(left, left), i8x16.narrow_i16x8_u(right, right));
    v128.store16_lane(edge.address, pairs, 0);
    v128.store16_lane(edge.from(up).address, pairs, 1);
    v128.store16_lane(edge.from(2 * up).address, pairs, 2);
    v128.store16_lane(edge.from(3 * up).address, pairs, 3);
    v128.store16_lane(higher.address, pairs, 4);
    v128.store16_lane(higher.from(up).address, pairs, 5);
    v128.store16_lane(higher.from(2 * up).address, pairs, 6);
    v128.store16_lane(higher.from(3 * up).address, pairs, 7);
  }
}

function codedSixteen(references: Bytes, first: i32): u64 {
  return u64(i8x16.bitmask(i8x16.gt_s(references.vec(first), i8x16.splat(0)))) << u64(first);
}

/** A bit for each of 64 blocks. */
function codedBits(references: Bytes): u64 {
  const lower = codedSixteen(references, 0) | codedSixteen(references, 16);
  return lower | codedSixteen(references, 32) | codedSixteen(references, 48);
}

/** The blocks of a pass. Their neighbours on both sides fit into a word with them. */
const SPAN = 62;

/** Filters the rows of blocks from `from` up to `to`. The row after them must have been rebuilt, too. */
export function filterRows(
  plane: Plane,
  references: Bytes,
  picture: Bytes,
  from: i32,
  to: i32,
  limit: i32,
): void {
  const up = plane.up;
  const twiceLimit = i16x8.splat(i16(2 * limit));
  for (let row = from; row < to; row++) {
    for (let left = 0; left < plane.columns; left += SPAN) {
      const flags = references.from(plane.firstBlock + row * plane.pitch + left - 1);
      const pixels = picture.from(plane.origin + 8 * (row * up + left - 1));
      const inside = ((u64(1) << u64(min(plane.columns - left, SPAN))) - 1) << 1;
      const here = codedBits(flags);
      const withBottom = row > 0 ? inside : 0;
      const below = codedBits(flags.from(-plane.pitch));
      const early = here & (here >>> 1) & ~codedBits(flags.from(plane.pitch));
      if (row + 1 < plane.rows) filterHalves(pixels.from(8 * up + 4), up, early & inside, twiceLimit);
      filterHalves(pixels.from(4), up, (here | (below & ~(below >>> 1))) & withBottom, twiceLimit);
      filterHalves(pixels, up, below & ~here & withBottom, twiceLimit);
      filterSides(pixels, up, (here | (here << 1)) & inside & (left === 0 ? ~u64(2) : ~u64(0)), twiceLimit);
      filterHalves(pixels, up, here & withBottom, twiceLimit);
    }
  }
}
