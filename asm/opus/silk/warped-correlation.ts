// The autocorrelation on a warped frequency axis: each lag is one more pass through an all-pass filter.

import { onePole } from '../../dsp/recurrence';
import { add, firstLanes, mulAdd, mulSub, oneBack, splat, sumLanes, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';

const MAX_LENGTH = 240;
const original = changetype<Floats>(memory.data(4 * MAX_LENGTH, 16));
const delayed = changetype<Floats>(memory.data(4 * MAX_LENGTH, 16));

/** The offset keeps the filter out of denormals in silence. */
function allPass(before: v128, input: v128, previous: v128, warping: f32): v128 {
  return onePole(mulSub(add(oneBack(before, input), splat(1e-18)), splat(warping), input), previous, warping);
}

/** Fills lags 0 to `order`, which is even. Two passes share each trip over the samples. */
export function warpedAutocorrelation(
  lags: Floats,
  input: Floats,
  warping: f32,
  length: i32,
  order: i32,
): void {
  let energy = zeros();
  for (let n = 0; n < length; n += 4) {
    const x = v128.and(input.vec(n), firstLanes(length - n));
    original.setVec(n, x);
    delayed.setVec(n, x);
    energy = mulAdd(energy, x, x);
  }
  lags[0] = sumLanes(energy);
  for (let lag = 1; lag < order; lag += 2) {
    let before = zeros();
    let once = zeros();
    let twice = zeros();
    let onceSum = zeros();
    let twiceSum = zeros();
    for (let n = 0; n < length; n += 4) {
      const x = delayed.vec(n);
      const passed = allPass(before, x, once, warping);
      twice = allPass(once, passed, twice, warping);
      once = passed;
      before = x;
      delayed.setVec(n, twice);
      onceSum = mulAdd(onceSum, once, original.vec(n));
      twiceSum = mulAdd(twiceSum, twice, original.vec(n));
    }
    lags[lag] = sumLanes(onceSum);
    lags[lag + 1] = sumLanes(twiceSum);
  }
}
