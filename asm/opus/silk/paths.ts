// The four paths of the delayed-decision quantiser, one in each lane.
//
// When a path is replaced by a branch of another, nothing is copied. The filters' states are shuffled as
// they are next loaded. What waits for its decision stays in the lane where it was made, and each path
// carries the list of its ancestors' lanes.

import { choose, smallestIntLane } from '../../dsp/simd';
import { Ints } from '../../memory/views';

export const MAX_DELAY = 40;
export const MAX_SHAPING_ORDER = 24;
/** Added to the cost of a path that disagrees with a decision that has been made. */
export const PENALTY = i32.MAX_VALUE >> 4;

/** One sample of the four paths. */
@unmanaged
export class Step {
  seed: v128;
  /** In Q10. */
  level: v128;
  /** In Q14. */
  output: v128;
  /** The excitation with its long-term prediction, in Q15. */
  excitation: v128;
  /** The noise that the harmonic shaping feeds back, in Q14. */
  shape: v128;

  /** A field of one path. */
  @inline
  lane(field: usize, path: i32): i32 {
    return changetype<Ints>(changetype<usize>(this) + field)[path];
  }
}

const RING = 64;
const steps = memory.data(RING * 128, 16);

export function stepAt(time: i32): Step {
  return changetype<Step>(steps + (usize(time & (RING - 1)) << 7));
}

/** The shuffle that puts lane `lanes[k]` in each lane k. */
export function shuffleOf(lanes: v128): v128 {
  const firstBytes = i8x16.swizzle(
    i32x4.shl(lanes, 2),
    i8x16(0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12),
  );
  return i32x4.add(firstBytes, i32x4.splat(0x03020100));
}

export function firstLaneOf(mask: v128): i32 {
  return ctz(i32x4.bitmask(mask));
}

@unmanaged
export class Paths {
  cost: v128;
  seed: v128;
  firstSeed: v128;
  /** The error of the last sample, the same after short-term shaping, and after low-frequency shaping too. */
  error: v128;
  tilted: v128;
  shape: v128;
  /** What `outputs` and `allPasses` have yet to be shuffled by. */
  pending: v128;
  /** A mask of the lanes in use. */
  active: v128;
  /** The newest output, which is not in `outputs` yet. */
  output: v128;

  /** Two bits for each of the last 48 samples, the newest lowest. */
  @inline
  get ancestry(): Ints {
    return changetype<Ints>(changetype<usize>(this) + offsetof<Paths>());
  }

  /** The outputs before the newest, newest first, each `centred`. */
  @inline
  get outputs(): Ints {
    return this.ancestry.from(12);
  }

  @inline
  get allPasses(): Ints {
    return this.outputs.from(64);
  }

  /** For each path, the lane that its ancestor had `delay` samples ago. */
  @inline
  ancestors(delay: i32): v128 {
    const bits = this.ancestry.vec(4 * ((delay - 1) >> 4));
    return v128.and(i32x4.shr_u(bits, 2 * (delay - 1)), i32x4.splat(3));
  }

  @inline
  ancestorOf(path: i32, delay: i32): i32 {
    return (this.ancestry[4 * ((delay - 1) >> 4) + path] >>> (2 * (delay - 1))) & 3;
  }

  /** Notes a new sample, in which each path continues the one that `shuffle` gives it. */
  @inline
  descend(shuffle: v128): void {
    const recent = i8x16.swizzle(this.ancestry.vec(0), shuffle);
    const older = i8x16.swizzle(this.ancestry.vec(4), shuffle);
    const oldest = i8x16.swizzle(this.ancestry.vec(8), shuffle);
    this.ancestry.setVec(0, v128.or(i32x4.shl(recent, 2), i32x4(0, 1, 2, 3)));
    this.ancestry.setVec(4, v128.or(i32x4.shl(older, 2), i32x4.shr_u(recent, 30)));
    this.ancestry.setVec(8, v128.or(i32x4.shl(oldest, 2), i32x4.shr_u(older, 30)));
    this.firstSeed = i8x16.swizzle(this.firstSeed, shuffle);
    this.pending = shuffle;
  }

  /** The first of the paths in use whose entry in `costs` is the lowest. */
  @inline
  cheapest(costs: v128): i32 {
    const own = choose(this.active, costs, i32x4.splat(i32.MAX_VALUE));
    return firstLaneOf(i32x4.eq(own, smallestIntLane(own)));
  }
}

export const paths = changetype<Paths>(memory.data(16 * (9 + 3 + 16 + MAX_SHAPING_ORDER + 1), 16));
