import { highHalves, lowHalves, zipHigh, zipLow } from '../../dsp/simd';

/** Lane `lane` of each of four vectors. The four calls that make a transposition share their first shuffles. */
export function column(a: v128, b: v128, c: v128, d: v128, lane: i32): v128 {
  const ab = lane < 2 ? zipLow(a, b) : zipHigh(a, b);
  const cd = lane < 2 ? zipLow(c, d) : zipHigh(c, d);
  return (lane & 1) === 0 ? lowHalves(ab, cd) : highHalves(ab, cd);
}
