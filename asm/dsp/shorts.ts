// Bytes and 16-bit integers in vectors. Every shuffle here is one instruction on x64 and on ARM.

import { Shorts } from '../memory/views';
import { highHalves, lowHalves, zipHigh, zipLow } from './simd';

export function zipBytesLow(a: v128, b: v128): v128 {
  return v128.shuffle<u8>(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

export function zipShortsLow(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

export function zipShortsHigh(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Each argument holds four places of two rows, zipped. */
function storeFourColumns(target: Shorts, ab: v128, cd: v128, ef: v128, gh: v128): void {
  target.setVec(0, lowHalves(zipLow(ab, cd), zipLow(ef, gh)));
  target.setVec(8, highHalves(zipLow(ab, cd), zipLow(ef, gh)));
  target.setVec(16, lowHalves(zipHigh(ab, cd), zipHigh(ef, gh)));
  target.setVec(24, highHalves(zipHigh(ab, cd), zipHigh(ef, gh)));
}

/** Stores eight rows of eight as columns. */
export function storeTurned(
  target: Shorts,
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  e: v128,
  f: v128,
  g: v128,
  h: v128,
): void {
  storeFourColumns(target, zipShortsLow(a, b), zipShortsLow(c, d), zipShortsLow(e, f), zipShortsLow(g, h));
  storeFourColumns(
    target.from(32),
    zipShortsHigh(a, b),
    zipShortsHigh(c, d),
    zipShortsHigh(e, f),
    zipShortsHigh(g, h),
  );
}
