// Linear prediction. A predictor is the polynomial 1 + a[1] z^-1 + ... + a[order] z^-order.

import { Floats } from '../memory/views';
import { add, mul, mulAdd, mulSub, oneAhead, oneBack, splat, twoBack, zeros } from './simd';

/** Levinson-Durbin recursion. Fills a[0] to a[order], and returns the energy that is left. */
export function levinson(autocorrelation: Floats, order: i32, a: Floats): f32 {
  let error = autocorrelation[0];
  a[0] = 1;
  for (let m = 1; m <= order; m++) {
    let sum = autocorrelation[m];
    for (let i = 1; i < m; i++) sum += a[i] * autocorrelation[m - i];
    const reflection = -sum / error;
    for (let low = 1, high = m - 1; low <= high; low++, high--) {
      const lowTap = a[low];
      const highTap = a[high];
      a[low] = lowTap + reflection * highTap;
      a[high] = highTap + reflection * lowTap;
    }
    a[m] = reflection;
    error *= 1 - reflection * reflection;
  }
  return error;
}

/** The step-down recursion, in place: a[m] becomes the reflection coefficient of stage m. */
export function predictorToReflection(a: Floats, order: i32): void {
  for (let m = order; m > 1; m--) {
    const reflection = a[m];
    const scale: f32 = 1 / (1 - reflection * reflection);
    for (let low = 1, high = m - 1; low <= high; low++, high--) {
      const lowTap = a[low];
      const highTap = a[high];
      a[low] = (lowTap - reflection * highTap) * scale;
      a[high] = (highTap - reflection * lowTap) * scale;
    }
  }
}

const forwards = changetype<Floats>(memory.data(36 * 4, 16));

/**
 * Runs `x` through 1 / A(z) in place, after `order` past outputs: an even number up to 32. `taps` holds a[order] down
 * to a[1]. `count` is rounded up to a multiple of 4, as each step takes what the past leaves to four samples from
 * them, and then applies the start of the impulse response.
 */
export function synthesize(taps: Floats, order: i32, x: Floats, count: i32): void {
  for (let k = 0; k < order; k++) forwards[k] = taps[order - 1 - k];
  forwards.setVec(order, zeros());
  const h1 = -forwards[0];
  const h2 = h1 * h1 - forwards[1];
  const h3 = h1 * (h2 - forwards[1]) - forwards[2];
  for (let n = 0; n < count; n += 4) {
    let even = x.vec(n);
    let odd = zeros();
    for (let k = order - 2; k >= 0; k -= 2) {
      odd = mulSub(odd, forwards.vec(k + 1), x.splat(n - k - 2));
      even = mulSub(even, forwards.vec(k), x.splat(n - k - 1));
    }
    const u = add(even, odd);
    const near = mulAdd(u, splat(h1), oneBack(zeros(), u));
    const far = mulAdd(mul(splat(h2), twoBack(zeros(), u)), splat(h3), oneAhead(zeros(), u));
    x.setVec(n, add(near, far));
  }
}
