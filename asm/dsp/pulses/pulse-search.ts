// Finds the vector of a given number of pulses that points most nearly the way of the input.

import { Floats, Ints } from '../../memory/views';
import {
  add,
  choose,
  firstLanes,
  flipSigns,
  largestInt,
  mul,
  mulAdd,
  roundSmall,
  splat,
  sumEach,
  sumLanes,
  zeros,
} from '../simd';
import { MAX_PLACES } from './pulse-index';

const magnitudes = changetype<Floats>(memory.data(4 * MAX_PLACES, 16));
/** Twice each count, plus 1: what one more pulse there adds to the energy. Infinite past the end. */
const growths = changetype<Floats>(memory.data(4 * MAX_PLACES, 16));

function takeMagnitudes(x: Floats, places: i32): f32 {
  let sum = zeros();
  for (let i = 0; i < places; i += 4) {
    const size = v128.and(f32x4.abs(x.vec(i)), firstLanes(places - i));
    magnitudes.setVec(i, size);
    sum = add(sum, size);
  }
  return sumLanes(sum);
}

/**
 * Scaled to the sum of the pulses and rounded down, the input leaves half a pulse for each place, and every
 * pulse that is left costs a pass. So this finds how far towards rounding one can go and still not run out.
 */
function largestBias(scale: v128, places: i32, pulses: i32): f32 {
  let sum1 = zeros();
  let sum2 = zeros();
  let sum3 = zeros();
  let sum4 = zeros();
  for (let i = 0; i < places; i += 4) {
    const x = mul(scale, magnitudes.vec(i));
    sum1 = add(sum1, f32x4.floor(add(x, splat(0.125))));
    sum2 = add(sum2, f32x4.floor(add(x, splat(0.25))));
    sum3 = add(sum3, f32x4.floor(add(x, splat(0.375))));
    sum4 = add(sum4, f32x4.floor(add(x, splat(0.5))));
  }
  const fitting = f32x4.le(sumEach(sum1, sum2, sum3, sum4), splat(f32(pulses)));
  return f32(popcnt(i32x4.bitmask(fitting))) * 0.125;
}

/** Fills `vector` up to a whole number of lanes, and returns the sum of its squares. */
export function searchPulses(x: Floats, places: i32, pulses: i32, vector: Ints): f32 {
  let total = takeMagnitudes(x, places);
  if (!(total > 1e-15 && total < 64)) {
    for (let i = 0; i < places; i += 4) magnitudes.setVec(i, zeros());
    magnitudes[0] = total = 1;
  }
  const scale = splat(f32(pulses) / total);
  const bias = splat(largestBias(scale, places, pulses));
  let placed = zeros();
  let correlations = zeros();
  let energies = zeros();
  for (let i = 0; i < places; i += 4) {
    const y = f32x4.floor(add(mul(scale, magnitudes.vec(i)), bias));
    placed = add(placed, y);
    correlations = mulAdd(correlations, y, magnitudes.vec(i));
    energies = mulAdd(energies, y, y);
    growths.setVec(i, choose(firstLanes(places - i), add(add(y, y), splat(1)), splat(Infinity)));
  }
  const sums = sumEach(placed, correlations, energies, zeros());
  let correlation = v128.shuffle<f32>(sums, sums, 1, 1, 1, 1);
  let energy = v128.shuffle<f32>(sums, sums, 2, 2, 2, 2);

  // A merit carries its place in its lowest bits, so that the largest also says where it is.
  const mask = -1 >>> clz(places | 3);
  const firstTags = i32x4.sub(i32x4.splat(mask), i32x4(0, 1, 2, 3));
  let winner = i32x4.splat(-1);
  for (let left = pulses - i32x4.extract_lane(roundSmall(sums), 0); left > 0; left--) {
    let best = zeros();
    for (let i = 0, tags = firstTags; i < places; i += 4, tags = i32x4.sub(tags, i32x4.splat(4))) {
      // The last pass's pulse is added here, as a load right after a narrower store would stall.
      const growth = add(growths.vec(i), v128.and(i32x4.eq(tags, winner), splat(2)));
      growths.setVec(i, growth);
      const grown = add(correlation, magnitudes.vec(i));
      const merit = f32x4.div(mul(grown, grown), add(energy, growth));
      best = i32x4.max_s(best, v128.or(v128.andnot(merit, i32x4.splat(mask)), tags));
    }
    const tag = largestInt(best) & mask;
    winner = i32x4.splat(tag);
    correlation = add(correlation, magnitudes.splat(mask - tag));
    energy = add(energy, growths.splat(mask - tag));
  }

  for (let i = 0, tags = firstTags; i < places; i += 4, tags = i32x4.sub(tags, i32x4.splat(4))) {
    const y = add(
      mulAdd(splat(-0.5), splat(0.5), growths.vec(i)),
      v128.and(i32x4.eq(tags, winner), splat(1)),
    );
    vector.setVec(i, v128.and(roundSmall(flipSigns(y, x.vec(i))), firstLanes(places - i)));
  }
  return f32x4.extract_lane(energy, 0);
}
