// Four floats at a time. Every shuffle here is one instruction on x64 and on ARM.

export function splat(x: f32): v128 {
  return f32x4.splat(x);
}

export function zeros(): v128 {
  return f32x4.splat(0);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** `sum + a * b`, rounded twice so that every engine gives the same bits. */
export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

export function mulSub(sum: v128, a: v128, b: v128): v128 {
  return f32x4.sub(sum, f32x4.mul(a, b));
}

/** The larger of two numbers that are not NaN. */
export function larger(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function smaller(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

/** `a` in the lanes where `mask` is set, `b` in the others. */
export function choose(mask: v128, a: v128, b: v128): v128 {
  return v128.bitselect(a, b, mask);
}

/** Negates the lanes of `x` where the top bit of `signs` is set. */
export function flipSigns(x: v128, signs: v128): v128 {
  return v128.xor(x, v128.and(signs, i32x4.splat(i32.MIN_VALUE)));
}

export function reversed(x: v128): v128 {
  return v128.shuffle<f32>(x, x, 3, 2, 1, 0);
}

/** a0 a2 b0 b2 */
export function evens(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 2, 4, 6);
}

/** a1 a3 b1 b3 */
export function odds(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 1, 3, 5, 7);
}

/** a0 b0 a1 b1 */
export function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

/** a2 b2 a3 b3 */
export function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** a0 a1 b0 b1 */
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** a2 a3 b2 b3 */
export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** The four values that lie one place before `current`, which follows `previous`. */
export function oneBack(previous: v128, current: v128): v128 {
  return v128.shuffle<f32>(previous, current, 3, 4, 5, 6);
}

export function twoBack(previous: v128, current: v128): v128 {
  return v128.shuffle<f32>(previous, current, 2, 3, 4, 5);
}

/** The four values that lie one place after `current`, which `next` follows. */
export function oneAhead(current: v128, next: v128): v128 {
  return v128.shuffle<f32>(current, next, 1, 2, 3, 4);
}

export function swapHalves(x: v128): v128 {
  return v128.shuffle<f32>(x, x, 2, 3, 0, 1);
}

export function swapNeighbours(x: v128): v128 {
  return v128.shuffle<f32>(x, x, 1, 0, 3, 2);
}

export function sumLanes(x: v128): f32 {
  const pairs = add(x, swapHalves(x));
  return f32x4.extract_lane(add(pairs, swapNeighbours(pairs)), 0);
}

export function sumIntLanes(x: v128): i32 {
  const pairs = i32x4.add(x, swapHalves(x));
  return i32x4.extract_lane(i32x4.add(pairs, swapNeighbours(pairs)), 0);
}

/** The largest lane, in every lane. */
export function largestLane(x: v128): v128 {
  const pairs = larger(x, swapHalves(x));
  return larger(pairs, swapNeighbours(pairs));
}

export function largestIntLane(x: v128): v128 {
  const pairs = i32x4.max_s(x, swapHalves(x));
  return i32x4.max_s(pairs, swapNeighbours(pairs));
}

export function smallestIntLane(x: v128): v128 {
  const pairs = i32x4.min_s(x, swapHalves(x));
  return i32x4.min_s(pairs, swapNeighbours(pairs));
}

export function largestInt(x: v128): i32 {
  return i32x4.extract_lane(largestIntLane(x), 0);
}

/** The sums of the lanes of `a`, `b`, `c` and `d`, side by side. */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = add(zipLow(a, b), zipHigh(a, b));
  const cd = add(zipLow(c, d), zipHigh(c, d));
  return add(lowHalves(ab, cd), highHalves(ab, cd));
}

export function sumEachInt(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(zipLow(a, b), zipHigh(a, b));
  const cd = i32x4.add(zipLow(c, d), zipHigh(c, d));
  return i32x4.add(lowHalves(ab, cd), highHalves(ab, cd));
}

/** A mask of the lanes below `count`, which may be any integer. */
export function firstLanes(count: i32): v128 {
  return i32x4.gt_s(i32x4.splat(count), i32x4(0, 1, 2, 3));
}

/**
 * The nearest integers, for magnitudes below 2^22. Adding 1.5 * 2^23 leaves the integer in the low
 * bits of the float, which is much cheaper than the saturating conversion.
 */
export function roundSmall(x: v128): v128 {
  const magic = splat(12582912);
  return i32x4.sub(add(x, magic), magic);
}

/** Converts whole numbers from 0 to 2^23 - 1 in the same way. */
export function wholeToInt(x: v128): v128 {
  const magic = splat(8388608);
  return i32x4.sub(add(x, magic), magic);
}

/** 2^n for integers n from -126 to 127. */
export function powerOfTwo(n: v128): v128 {
  return i32x4.shl(i32x4.add(n, i32x4.splat(127)), 23);
}
