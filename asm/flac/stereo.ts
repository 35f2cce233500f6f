// The last stage of two subframes: their wasted bits, and their coupling (RFC 9639, section 4.2).

import { Ints } from '../memory/views';
import { LEFT_SIDE, MID_SIDE, SIDE_RIGHT } from './assignments';
import { Doubles, Subframe } from './subframe';

/** The low 32 bits of four samples that are scaled and rounded down. Adding 1.5 * 2^52 brings them to the bottom. */
function toIntegers(samples: Doubles, scale: v128, magic: v128): v128 {
  const low = f64x2.add(f64x2.floor(f64x2.mul(scale, samples.vec(0))), magic);
  const high = f64x2.add(f64x2.floor(f64x2.mul(scale, samples.vec(2))), magic);
  return v128.shuffle<i32>(low, high, 0, 2, 4, 6);
}

/** Writes the samples times 2^`shift`, which may be -1. */
function writeScaled(subframe: Subframe, shift: i32, size: i32, output: Ints): void {
  const scale = f64x2.splat(reinterpret<f64>(i64(1023 + shift) << 52));
  const magic = f64x2.splat(6755399441055744.0);
  for (let i = 0; i < size; i += 4) output.setVec(i, toIntegers(subframe.doubles.from(i), scale, magic));
}

/** Brings back the wasted bits, and leaves the samples in `integers`. Those of a wide side channel lose their top bit. */
function finishIntegers(subframe: Subframe, size: i32): void {
  const samples = subframe.integers;
  const wasted = subframe.wasted;
  if (subframe.isWide) writeScaled(subframe, wasted, size, samples);
  else if (wasted > 0) for (let i = 0; i < size; i += 4) samples.setVec(i, i32x4.shl(samples.vec(i), wasted));
}

/** For a single channel, both subframes are the same, and so are both outputs. */
export function writePair(
  first: Subframe,
  second: Subframe,
  size: i32,
  assignment: i32,
  left: Ints,
  right: Ints,
): void {
  finishIntegers(first, size);
  if (second !== first) finishIntegers(second, size);
  // A side of 33 bits has to be halved before it becomes an integer.
  const isHalved = second.isWide && assignment === MID_SIDE;
  if (isHalved) writeScaled(second, second.wasted - 1, size, right);
  for (let i = 0; i < size; i += 4) {
    let a = first.integers.vec(i);
    let b = second.integers.vec(i);
    if (assignment === MID_SIDE) {
      const side = b;
      b = i32x4.sub(a, isHalved ? right.vec(i) : i32x4.shr_s(side, 1));
      a = i32x4.add(b, side);
    } else if (assignment === LEFT_SIDE) b = i32x4.sub(a, b);
    else if (assignment === SIDE_RIGHT) a = i32x4.add(a, b);
    left.setVec(i, a);
    right.setVec(i, b);
  }
}
