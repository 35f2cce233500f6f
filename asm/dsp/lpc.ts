// Linear prediction. A predictor is the polynomial 1 + a[1] z^-1 + ... + a[order] z^-order.

import { Floats } from '../memory/views';
import { dot } from './correlation';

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

/** Runs `x` through 1 / A(z) in place, after `order` past outputs. `taps` holds a[order] down to a[1]. */
export function synthesize(taps: Floats, order: i32, x: Floats, count: i32): void {
  for (let n = 0; n < count; n++) x[n] -= dot(taps, x.from(n - order), order);
}
