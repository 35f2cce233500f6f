// First-order filters on a frame's way in and out.

import { onePole } from '../dsp/recurrence';
import {
  add,
  evens,
  firstLanes,
  mul,
  mulAdd,
  odds,
  oneBack,
  splat,
  sub,
  sumLanes,
  zeros,
  zipHigh,
  zipLow,
} from '../dsp/simd';
import { putFirst } from '../dsp/vector';
import { Floats } from '../memory/views';

/** Keeps a filter out of denormals in silence. */
const FLOOR: f32 = 1e-30;
const lanes = changetype<Floats>(memory.data(16, 16));

/** The output at the end of `count` samples, whose last vector is `last`. */
function lastOf(last: v128, count: i32): f32 {
  lanes.setVec(0, last);
  return lanes[(count - 1) & 3];
}

/** The state is what the last output adds to the next input. */
function emphasisStart(state: f32, pole: f32): v128 {
  return splat(state / pole);
}

/** Undoes the pre-emphasis of one channel or two, interleaves, and scales to ±1. `count` is a multiple of 4. */
export function deemphasize(
  left: Floats,
  right: Floats,
  channels: i32,
  output: Floats,
  count: i32,
  pole: f32,
  states: Floats,
): void {
  const scale = splat(1 / 32768.0);
  let l = emphasisStart(states[0], pole);
  let r = emphasisStart(states[1], pole);
  for (let i = 0; i < count; i += 4) {
    l = onePole(add(left.vec(i), splat(FLOOR)), l, pole);
    if (channels === 1) output.setVec(i, mul(scale, l));
    else {
      r = onePole(add(right.vec(i), splat(FLOOR)), r, pole);
      output.setVec(2 * i, mul(scale, zipLow(l, r)));
      output.setVec(2 * i + 4, mul(scale, zipHigh(l, r)));
    }
  }
  states[0] = pole * f32x4.extract_lane(l, 3);
  if (channels === 2) states[1] = pole * f32x4.extract_lane(r, 3);
}

/** Takes a running mean off interleaved samples. The means of the channels are entries 0 and 2 of `states`. */
export function removeDc(
  input: Floats,
  output: Floats,
  count: i32,
  channels: i32,
  rate: f32,
  states: Floats,
): void {
  let l = states.splat(0);
  let r = states.splat(2);
  for (let i = 0; i < count; i += 4) {
    const x = input.from(channels * i);
    const y = output.from(channels * i);
    const inside = firstLanes(count - i);
    const left = v128.and(channels === 1 ? x.vec(0) : evens(x.vec(0), x.vec(4)), inside);
    const leftMean = onePole(mulAdd(splat(FLOOR), splat(rate), left), l, 1 - rate);
    const leftOut = sub(left, oneBack(l, leftMean));
    l = leftMean;
    if (channels === 1) putFirst(y, leftOut, count - i);
    else {
      const right = v128.and(odds(x.vec(0), x.vec(4)), inside);
      const rightMean = onePole(mulAdd(splat(FLOOR), splat(rate), right), r, 1 - rate);
      const rightOut = sub(right, oneBack(r, rightMean));
      r = rightMean;
      y.setVec(0, zipLow(leftOut, rightOut));
      putFirst(y.from(4), zipHigh(leftOut, rightOut), 2 * (count - i) - 4);
    }
  }
  states[0] = lastOf(l, count);
  if (channels === 2) states[2] = lastOf(r, count);
}

const EVEN_POLE: f32 = 0.6074371;
const ODD_POLE: f32 = 0.15063;

/**
 * Halves the rate with an all-pass for the even samples and one for the odd. Their sum is the lower band,
 * and their difference the upper, whose energy is returned.
 */
export function splitBands(states: Floats, output: Floats, input: Floats, inputCount: i32): f32 {
  const count = inputCount >> 1;
  let even = states.splat(0);
  let odd = states.splat(1);
  let energy = zeros();
  for (let i = 0; i < count; i += 4) {
    const inside = firstLanes(count - i);
    const a = v128.and(evens(input.vec(2 * i), input.vec(2 * i + 4)), inside);
    const b = v128.and(odds(input.vec(2 * i), input.vec(2 * i + 4)), inside);
    const nextEven = onePole(mulAdd(splat(1e-18), splat(EVEN_POLE + 1), a), even, -EVEN_POLE);
    const nextOdd = onePole(mulAdd(splat(1e-18), splat(ODD_POLE + 1), b), odd, -ODD_POLE);
    const passedEven = add(oneBack(even, nextEven), sub(nextEven, a));
    const passedOdd = add(oneBack(odd, nextOdd), sub(nextOdd, b));
    const upper = v128.and(sub(passedEven, passedOdd), inside);
    energy = mulAdd(energy, upper, upper);
    putFirst(output.from(i), mul(splat(0.5), add(passedEven, passedOdd)), count - i);
    even = nextEven;
    odd = nextOdd;
  }
  states[0] = lastOf(even, count);
  states[1] = lastOf(odd, count);
  return sumLanes(energy);
}
