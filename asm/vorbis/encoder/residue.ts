// Writes one pass of one partition of the residue, with a book whose vectors are the points of a lattice.

import { choose, firstLanes, roundSmall, splat, zeros } from '../../dsp/simd';
import { BitWriter } from '../../entropy/bits';
import { Bytes, Ints } from '../../memory/views';

/** A longer partition takes several calls. */
const MOST = 64;
const digits = changetype<Ints>(memory.data(MOST * 4, 16));
const remainders = changetype<Ints>(memory.data(MOST * 4, 16));
const writer = changetype<BitWriter>(memory.data(16, 16));

/** native/vorbis/coding-glue.c mirrors this. */
@unmanaged
class Lattice {
  dimensions: i32;
  /** The values along each side, the least of them, and their distance. */
  side: i32;
  least: i32;
  step: i32;
  codes: Ints;
  lengths: Ints;
}

/**
 * Leaves in `values` what the later passes have to add. Returns how many it has done, which is fewer than `count`
 * if the nearest point has no code. `position` counts the bits in `bytes`.
 */
export function writeVectors(book: Lattice, values: Ints, count: i32, bytes: Bytes, position: Ints): i32 {
  const dimensions = book.dimensions;
  const side = book.side;
  count = min(count, MOST);
  for (let i = 0; i < count; i += 4) {
    const above = i32x4.sub(values.vec(i), i32x4.splat(book.least));
    const rounded = f32x4.convert_i32x4_s(i32x4.add(above, i32x4.splat(book.step >> 1)));
    const steps = roundSmall(f32x4.trunc(f32x4.div(rounded, splat(f32(book.step)))));
    remainders.setVec(i, i32x4.sub(above, i32x4.mul(steps, i32x4.splat(book.step))));
    // The digits count 0, -1, 1, -2, 2 and so on from the middle.
    const twice = i32x4.shl(i32x4.sub(steps, i32x4.splat(side >> 1)), 1);
    const digit = choose(i32x4.lt_s(twice, zeros()), v128.not(twice), twice);
    digits.setVec(i, i32x4.min_s(digit, i32x4.splat(side - 1)));
  }
  writer.resume(bytes, position[0]);
  let done = 0;
  for (; done + dimensions <= count; done += dimensions) {
    let entry = 0;
    for (let i = done + dimensions - 1; i >= done; i--) entry = entry * side + digits[i];
    if (book.lengths[entry] <= 0) break;
    writer.write(u32(book.codes[entry]), book.lengths[entry]);
  }
  position[0] = writer.position;
  for (let i = 0; i < done; i += 4)
    values.setVec(i, choose(firstLanes(done - i), remainders.vec(i), values.vec(i)));
  return done;
}
