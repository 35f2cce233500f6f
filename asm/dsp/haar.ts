import { Floats } from '../memory/views';
import { add, evens, highHalves, lowHalves, mul, odds, splat, sub, zipHigh, zipLow } from './simd';

/** One level of a Haar transform on `rows` rows of `width`, which is a power of two. */
export function haarStep(x: Floats, rows: i32, width: i32, gain: f32): void {
  const half = splat(gain);
  const end = (rows & ~1) * width;
  let i = 0;
  if (width >= 4) {
    for (; i < end; i += 4 + ((i + 4) & width)) {
      const a = mul(half, x.vec(i));
      const b = mul(half, x.vec(i + width));
      x.setVec(i, add(a, b));
      x.setVec(i + width, sub(a, b));
    }
    return;
  }
  for (; i + 8 <= end; i += 8) {
    const low = mul(half, x.vec(i));
    const high = mul(half, x.vec(i + 4));
    const a = width === 1 ? evens(low, high) : lowHalves(low, high);
    const b = width === 1 ? odds(low, high) : highHalves(low, high);
    x.setVec(i, width === 1 ? zipLow(add(a, b), sub(a, b)) : lowHalves(add(a, b), sub(a, b)));
    x.setVec(i + 4, width === 1 ? zipHigh(add(a, b), sub(a, b)) : highHalves(add(a, b), sub(a, b)));
  }
  for (; i < end; i += 1 + ((i + 1) & width)) {
    const a = x[i] * gain;
    const b = x[i + width] * gain;
    x[i] = a + b;
    x[i + width] = a - b;
  }
}
