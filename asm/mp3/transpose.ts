import { highHalves, lowHalves, zipHigh, zipLow } from '../dsp/simd';
import { Floats } from '../memory/views';

/** Stores four vectors, `step` floats apart, of which the first has lane 0 of `a`, `b`, `c` and `d`, the second has lane 1, and so on. */
export function storeTransposed(target: Floats, a: v128, b: v128, c: v128, d: v128, step: i32): void {
  const lowAb = zipLow(a, b);
  const lowCd = zipLow(c, d);
  const highAb = zipHigh(a, b);
  const highCd = zipHigh(c, d);
  target.setVec(0, lowHalves(lowAb, lowCd));
  target.setVec(step, highHalves(lowAb, lowCd));
  target.setVec(2 * step, lowHalves(highAb, highCd));
  target.setVec(3 * step, highHalves(highAb, highCd));
}
