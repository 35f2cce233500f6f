// A block's first coefficient is predicted from the neighbours that have the same reference (section 7.8).

import { Bytes, Ints, Shorts } from '../memory/views';
import { Plane } from './layout';

/** In 128ths, of the blocks left, below left, below and below right, for each set of them that can be used. */
const WEIGHTS = changetype<Shorts>(
  memory.data<i16>([
    0, 0, 0, 0, 128, 0, 0, 0, 0, 128, 0, 0, 128, 0, 0, 0, 0, 0, 128, 0, 64, 0, 64, 0, 0, 0, 128, 0, 116, -104,
    116, 0, 0, 0, 0, 128, 75, 0, 0, 53, 0, 64, 0, 64, 75, 0, 0, 53, 0, 0, 128, 0, 75, 0, 0, 53, 0, 24, 80, 24,
    116, -104, 116, 0,
  ]),
);

const latest = changetype<Ints>(memory.data(16, 16));

/** Turns `values` into `differences`, or the other way if `undoes`. They may be one array then. */
export function predictDc(
  plane: Plane,
  references: Bytes,
  values: Shorts,
  differences: Shorts,
  undoes: bool,
): void {
  latest.setVec(0, i32x4.splat(0));
  const pitch = plane.pitch;
  const end = plane.firstBlock + plane.rows * pitch;
  for (let first = plane.firstBlock; first < end; first += 16) {
    let coded = i8x16.bitmask(i8x16.gt_s(references.vec(first), i8x16.splat(0)));
    for (coded &= (1 << min(end - first, 16)) - 1; coded !== 0; coded &= coded - 1) {
      const block = first + ctz(coded);
      const reference = references[block];
      const kinds = references.from(block - pitch - 1);
      const below = values.from(block - pitch - 1);
      const left = i32(values[block - 1]);
      const usable =
        i32(references[block - 1] === reference) |
        (i32(kinds[0] === reference) << 1) |
        (i32(kinds[1] === reference) << 2) |
        (i32(kinds[2] === reference) << 3);
      const weights = WEIGHTS.from(4 * usable);
      const sum =
        i32(weights[1]) * below[0] +
        i32(weights[2]) * below[1] +
        i32(weights[3]) * below[2] +
        left * weights[0];
      let predicted = select(latest[reference], (sum + ((sum >> 31) & 127)) >> 7, usable === 0);
      const far =
        i32(u32(predicted - below[1] + 128) > 256) |
        i32(u32(predicted - left + 128) > 256) |
        i32(u32(predicted - below[0] + 128) > 256);
      if ((far & i32((usable & 7) === 7)) !== 0) {
        predicted =
          abs(predicted - below[1]) > 128 ? below[1] : abs(predicted - left) > 128 ? left : below[0];
      }
      if (undoes) values[block] = i16(predicted + differences[block]);
      else differences[block] = i16(values[block] - predicted);
      latest[reference] = values[block];
    }
  }
}
