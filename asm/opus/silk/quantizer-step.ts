// One sample of the delayed-decision quantiser: every path tries the two nearest levels, and the worst
// first choice gives way to the best second choice if that is better.

import { choose, largestIntLane, smallestIntLane } from '../../dsp/simd';
import { addSaturating, roundedLanes, subSaturating } from './fixed';
import { costOf, levelOf, pulseBelow } from './levels';
import { predict, Shaping, shapeLowFrequencies, shapeShortTerm } from './noise-shaping';
import { firstLaneOf, PENALTY, paths, Step, shuffleOf, stepAt } from './paths';
import { nextSeeds, Subframe } from './subframe';

/** Negates the lanes where `negative` is -1. */
function withSign(x: v128, negative: v128): v128 {
  return i32x4.sub(v128.xor(x, negative), negative);
}

/** All lanes of a mask but its first set one are cleared. */
function firstOnly(mask: v128): v128 {
  return i32x4.eq(i32x4.splat(firstLaneOf(mask)), i32x4(0, 1, 2, 3));
}

/**
 * `input` is in Q10. `pitch` is the long-term prediction, and `harmonic` that less its shaping, in Q14.
 * Returns the lane that holds the sample `delay` before this one, which is now decided.
 */
export function quantizeSample(
  subframe: Subframe,
  shaping: Shaping,
  time: i32,
  delay: i32,
  input: i32,
  pitch: i32,
  harmonic: i32,
): i32 {
  const shortTerm = shapeShortTerm(shaping);
  const prediction = predict(subframe.order);
  const low = shapeLowFrequencies();
  const seed = nextSeeds(paths.seed);
  const flipped = i32x4.shr_s(seed, 31);

  const expected = subSaturating(i32x4.add(prediction, i32x4.splat(harmonic)), addSaturating(shortTerm, low));
  let wanted = withSign(i32x4.sub(i32x4.splat(input), roundedLanes(expected, 4)), flipped);
  wanted = i32x4.max_s(i32x4.min_s(wanted, i32x4.splat(30 << 10)), i32x4.splat(-31 << 10));
  const offset = i32x4.splat(subframe.offset);
  const pulse = pulseBelow(wanted, offset, shaping.rateWeight);
  const lower = levelOf(pulse, offset);
  const upper = levelOf(i32x4.add(pulse, i32x4.splat(1)), offset);
  const lowerCost = costOf(lower, wanted, shaping.rateWeight);
  const upperCost = costOf(upper, wanted, shaping.rateWeight);
  const lowerWins = i32x4.lt_s(lowerCost, upperCost);
  let firstCost = i32x4.add(paths.cost, i32x4.min_s(lowerCost, upperCost));
  let secondCost = i32x4.add(paths.cost, i32x4.max_s(lowerCost, upperCost));

  // The cheapest path decides the old sample. Paths that differ there, as their seeds show, are as good as out.
  const winner = paths.cheapest(firstCost);
  const decided = stepAt(time - delay);
  const lane = paths.ancestorOf(winner, delay);
  const oldSeeds = i8x16.swizzle(decided.seed, shuffleOf(paths.ancestors(delay)));
  const penalty = v128.andnot(
    i32x4.splat(PENALTY),
    i32x4.eq(oldSeeds, i32x4.splat(decided.lane(offsetof<Step>('seed'), lane))),
  );
  firstCost = i32x4.add(firstCost, penalty);
  secondCost = i32x4.add(secondCost, penalty);

  const firsts = choose(paths.active, firstCost, i32x4.splat(i32.MIN_VALUE));
  const seconds = choose(paths.active, secondCost, i32x4.splat(i32.MAX_VALUE));
  const worst = largestIntLane(firsts);
  const best = smallestIntLane(seconds);
  const replaced = v128.and(firstOnly(i32x4.eq(firsts, worst)), i32x4.lt_s(best, worst));
  const source = i32x4.splat(firstLaneOf(i32x4.eq(seconds, best)) * 0x04040404 + 0x03020100);
  const shuffle = choose(replaced, source, i32x4(0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c));

  const takesLower = v128.xor(i8x16.swizzle(lowerWins, shuffle), replaced);
  const level = choose(takesLower, i8x16.swizzle(lower, shuffle), i8x16.swizzle(upper, shuffle));
  const excitation = i32x4.add(
    withSign(i32x4.shl(level, 4), i8x16.swizzle(flipped, shuffle)),
    i32x4.splat(pitch),
  );
  const output = i32x4.add(excitation, i8x16.swizzle(prediction, shuffle));
  const error = i32x4.sub(output, i32x4.splat(input << 4));
  const tilted = i32x4.sub(error, i8x16.swizzle(shortTerm, shuffle));
  paths.error = error;
  paths.tilted = tilted;
  paths.output = output;
  paths.shape = subSaturating(tilted, i8x16.swizzle(low, shuffle));
  paths.seed = i32x4.add(i8x16.swizzle(seed, shuffle), roundedLanes(level, 10));
  paths.cost = choose(replaced, best, firstCost);
  paths.descend(shuffle);

  const step = stepAt(time);
  step.seed = paths.seed;
  step.level = level;
  step.output = output;
  step.excitation = i32x4.shl(excitation, 1);
  step.shape = paths.shape;
  return lane;
}
