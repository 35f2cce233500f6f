// From two DCTs to the samples between the centres of their blocks (sections 4.3.7 and 4.3.8).
//
// A block is its DCT unfolded: the upper half gives the samples before the centre and the lower half those
// after it, each mirrored about the point where the windows cross. So the unfolding is never stored.

import { mul, mulAdd, mulSub, reversed } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { Block } from '../block';

/** `kept` has the lower half of the DCT before, and gets that of this one. */
export function overlapAndAdd(before: Block, kept: Floats, block: Block, dct: Floats, output: Floats): void {
  const shorter = before.lines < block.lines ? before : block;
  const half = shorter.lines >> 1;
  const crossing = output.from(before.lines >> 1);
  const slope = shorter.slope.from(half);
  const top = dct.from(block.lines - 4);
  for (let i = 0; i < half; i += 4) {
    const old = f32x4.neg(kept.vec(i));
    const fresh = reversed(top.vec(-i));
    const high = slope.vec(i);
    const low = reversed(slope.vec(-4 - i));
    crossing.setVec(-4 - i, reversed(mulAdd(mul(old, high), fresh, low)));
    crossing.setVec(i, mulSub(mul(old, low), fresh, high));
  }
  for (let i = half; i < before.lines >> 1; i += 4) crossing.setVec(-4 - i, f32x4.neg(reversed(kept.vec(i))));
  for (let i = half; i < block.lines >> 1; i += 4) crossing.setVec(i, f32x4.neg(reversed(top.vec(-i))));
  kept.copy(dct, block.lines >> 1);
}

/** Fades `fresh` in and `old` out, by the squared slope of a block of `lines`, which a decoder has had, from `start` on. */
export function crossfade(fresh: Floats, old: Floats, count: i32, lines: i32, start: i32): void {
  const block = changetype<Block>(Block.of(lines));
  for (let i = 0; i < count; i++) {
    const weight = block.slope[start + i] * block.slope[start + i];
    fresh[i] = fresh[i] * weight + old[i] * (1 - weight);
  }
}
