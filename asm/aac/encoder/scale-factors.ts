// Chooses the scale factors of a channel. Several are tried for each band, and the Viterbi algorithm finds the sequence
// with the least sum of the lines' bits, the weighted error, and the bits of the differences between the factors.

import { log2Lanes } from '../../dsp/math';
import { smallestIntLane } from '../../dsp/simd';
import { Ints } from '../../memory/views';
import { Book, SCALE_FACTOR_BIAS } from '../codebooks';
import { MAX_MAGNITUDE } from '../quantizer';
import { Band, Channel, MAX_CODED_BANDS } from './channel';
import { codesOf, FACTOR_BOOK, lengthOfCode } from './codes';
import { Element } from './element';
import { MAX_FACTOR, MULTIPLIERS, trial, tryBand, UNITY } from './quantize';
import {
  BAND_BITS,
  FACTOR_OFFSET,
  HOLE_COST,
  LEAST_BAND_BITS,
  LEAST_LINE_BITS,
  ROUNDING,
  WIDE_LINES,
} from './tuning';
import { BITS_AT_THRESHOLD } from './weights';

/** The factors that are tried for a band follow each other. A wide band tries half as many. */
const CHOICES = 8;
/** A path's cost counts in these parts of a bit. Its three lowest bits hold a choice, which so follows the least cost. */
const BIT = 32 * CHOICES;
const MAX_COST: f32 = 100_000;

/** For each band and choice, its cost. `choosePath` makes that the cost of the best path, with the choice before. */
const costs = changetype<Ints>(memory.data(2 * MAX_CODED_BANDS * CHOICES * 4, 16));
/** The cost of each difference between factors. The index may be negative. */
const differenceCosts = changetype<Ints>(memory.data(4 * 160, 16) + 4 * 80);
const LANE_CHOICES = changetype<Ints>(memory.data<i32>([0, 1, 2, 3, 4, 5, 6, 7]));

export function prepareDifferences(): void {
  for (let difference = -80; difference < 80; difference++) {
    const fits = abs(difference) <= SCALE_FACTOR_BIAS;
    const bits = fits ? lengthOfCode(codesOf(FACTOR_BOOK)[difference + SCALE_FACTOR_BIAS]) : i32(MAX_COST);
    differenceCosts[difference] = BIT * bits;
  }
}

function costsOf(side: i32, index: i32): Ints {
  return costs.from((side * MAX_CODED_BANDS + index) * CHOICES);
}

function choicesFor(count: i32): i32 {
  return count >= WIDE_LINES ? CHOICES / 2 : CHOICES;
}

/** The first factor to try. It is high enough for the peak to be coded, and if possible low enough for it not to vanish. */
function firstFactor(band: Band, count: i32, weight: f32): i32 {
  // With a step s in the domain of the powers, the error of a band is 4/27 s² times the sum of its roots.
  const squaredStep = (BITS_AT_THRESHOLD * 6.75 * f32(count)) / (weight * band.roots);
  const logs = log2Lanes(f32x4(squaredStep, band.peak / (1 - ROUNDING), band.peak / f32(MAX_MAGNITUDE), 1));
  const choices = choicesFor(count);
  const estimate = f32(UNITY) + f32x4.extract_lane(logs, 0) * (8.0 / 3) + FACTOR_OFFSET;
  const highest = i32(f32(UNITY) + f32x4.extract_lane(logs, 1) * (16.0 / 3));
  const lowest = i32(f32(UNITY) + f32x4.extract_lane(logs, 2) * (16.0 / 3)) + 1;
  const first = min(i32(estimate) - choices / 2, highest - choices) + 1;
  return min(max(max(first, lowest), 0), MAX_FACTOR + 1 - CHOICES);
}

/** Fills the costs of a band's choices, and returns the least in bits. */
function tryChoices(channel: Channel, band: Band, start: i32, count: i32, weight: f32, choices: Ints): f32 {
  const amplitude = sqrt(band.energy);
  let least = MAX_COST;
  choices.setVec(CHOICES / 2, i32x4.splat(BIT * i32(MAX_COST)));
  for (let choice = 0, end = choicesFor(count); choice < end; choice++) {
    tryBand(
      channel.powers.from(start),
      channel.roots.from(start),
      count,
      MULTIPLIERS[band.factor + choice],
      band.peak,
    );
    const loss = amplitude - sqrt(trial.energy);
    const cost = min(f32(trial.bits) + weight * (trial.error + HOLE_COST * loss * loss), MAX_COST - 1);
    choices[choice] = i32(cost * f32(BIT / CHOICES)) * CHOICES;
    least = min(least, cost);
  }
  return least;
}

/** Decides for each band of a channel between silence and lines, and sets its `cost`. `scale` multiplies the weights. */
export function tryFactors(element: Element, side: i32, scale: f32): void {
  const channel = element.channel(side);
  const starts = element.starts;
  let highest = 0;
  for (let index = 0; index < element.codedBands; index++) {
    const band = channel.bands.at(index);
    const count = starts[index + 1] - starts[index];
    band.cost = scale * band.weight * band.energy * (1 + HOLE_COST);
    // Where silence costs less than the fewest bits that lines can take, there is nothing to try.
    band.book = band.cost > LEAST_BAND_BITS + LEAST_LINE_BITS * f32(count) ? Book.Escape : Book.Zero;
    if (band.book === Book.Zero) continue;
    band.factor = firstFactor(band, count, scale * band.weight);
    highest = max(highest, band.factor);
  }
  for (let index = 0; index < element.codedBands; index++) {
    const band = channel.bands.at(index);
    if (band.book === Book.Zero) continue;
    // No two factors may be further apart than a code can state.
    band.factor = max(band.factor, highest + CHOICES - 1 - SCALE_FACTOR_BIAS);
    const count = starts[index + 1] - starts[index];
    const cost =
      BAND_BITS + tryChoices(channel, band, starts[index], count, scale * band.weight, costsOf(side, index));
    if (cost < band.cost) band.cost = cost;
    else band.book = Book.Zero;
  }
}

/** The least of a band's path costs, with the choice that has it in the lowest bits. */
function bestOf(paths: Ints): i32 {
  const mask = i32x4.splat(-CHOICES);
  const low = v128.or(v128.and(paths.vec(0), mask), LANE_CHOICES.vec(0));
  const high = v128.or(v128.and(paths.vec(4), mask), LANE_CHOICES.vec(4));
  return i32x4.extract_lane(smallestIntLane(i32x4.min_s(low, high)), 0);
}

/** Adds the best way to each choice of a band from those of the band before, whose first factor is `step` lower. */
export function extendPaths(before: Ints, step: i32, paths: Ints): void {
  const least = bestOf(before) & -CHOICES;
  let low = i32x4.splat(i32.MAX_VALUE);
  let high = low;
  for (let choice = 0; choice < CHOICES; choice++) {
    const cost = i32x4.splat(((before[choice] & -CHOICES) - least) | choice);
    low = i32x4.min_s(low, i32x4.add(cost, differenceCosts.vec(step - choice)));
    high = i32x4.min_s(high, i32x4.add(cost, differenceCosts.vec(step - choice + 4)));
  }
  paths.setVec(0, i32x4.add(paths.vec(0), low));
  paths.setVec(4, i32x4.add(paths.vec(4), high));
}

/** Sets the final factor of each band that has lines. It follows `tryFactors`. */
export function choosePath(element: Element, side: i32): void {
  const bands = element.channel(side).bands;
  let last = -1;
  for (let index = 0; index < element.codedBands; index++) {
    if (bands.at(index).book !== Book.Escape) continue;
    if (last >= 0)
      extendPaths(costsOf(side, last), bands.at(index).factor - bands.at(last).factor, costsOf(side, index));
    last = index;
  }
  if (last < 0) return;
  for (let index = last, choice = bestOf(costsOf(side, last)) & (CHOICES - 1); index >= 0; index--) {
    if (bands.at(index).book !== Book.Escape) continue;
    bands.at(index).factor += choice;
    choice = costsOf(side, index)[choice] & (CHOICES - 1);
  }
}
