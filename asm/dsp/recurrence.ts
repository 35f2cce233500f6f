// Recursive filters, four samples at a time: the response to the four inputs alone, plus what the
// outputs before them leave. Only the second part waits for the previous vector.

import { mulAdd, oneAhead, oneBack, splat, sub, twoBack, zeros } from './simd';

/** y[n] = x[n] + a y[n - 1]. `previous` is the vector of outputs before. */
export function onePole(x: v128, previous: v128, a: f32): v128 {
  const square = a * a;
  x = mulAdd(x, splat(a), oneBack(zeros(), x));
  x = mulAdd(x, splat(square), twoBack(zeros(), x));
  return mulAdd(
    x,
    f32x4(a, square, square * a, square * square),
    v128.shuffle<f32>(previous, previous, 3, 3, 3, 3),
  );
}

/** y[n] = x[n] + a y[n + 1]. `next` is the vector of outputs after. */
export function onePoleBackwards(x: v128, next: v128, a: f32): v128 {
  const square = a * a;
  x = mulAdd(x, splat(a), oneAhead(x, zeros()));
  x = mulAdd(x, splat(square), twoBack(x, zeros()));
  return mulAdd(x, f32x4(square * square, square * a, square, a), v128.shuffle<f32>(next, next, 0, 0, 0, 0));
}

/** x[n] - 2 x[n - 1] + x[n - 2] */
export function secondDifference(previous: v128, current: v128): v128 {
  const middle = oneBack(previous, current);
  return sub(sub(current, middle), sub(middle, twoBack(previous, current)));
}

/** y[n] = x[n] + a1 y[n - 1] + a2 y[n - 2], for constants a1 and a2. */
export function twoPoles(x: v128, previous: v128, a1: f64, a2: f64): v128 {
  // The impulse response is 1, a1, h2, h3, h4.
  const h2 = a1 * a1 + a2;
  const h3 = a1 * h2 + a2 * a1;
  const h4 = a1 * h3 + a2 * h2;
  let y = mulAdd(x, splat(f32(a1)), oneBack(zeros(), x));
  y = mulAdd(y, splat(f32(h2)), twoBack(zeros(), x));
  y = mulAdd(y, splat(f32(h3)), oneAhead(zeros(), x));
  y = mulAdd(
    y,
    f32x4(f32(a2), f32(a2 * a1), f32(a2 * h2), f32(a2 * h3)),
    v128.shuffle<f32>(previous, previous, 2, 2, 2, 2),
  );
  return mulAdd(
    y,
    f32x4(f32(a1), f32(h2), f32(h3), f32(h4)),
    v128.shuffle<f32>(previous, previous, 3, 3, 3, 3),
  );
}
