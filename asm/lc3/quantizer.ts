// Quantises the spectrum, and counts the bits that the arithmetic coder would spend on it.
//
// A pair of lines is coded as one escape for each bit plane below its top two, then a symbol for
// those two. Its model depends only on the two pairs before it, so all of that is found in vectors.

import {
  evens,
  larger,
  largestInt,
  mul,
  mulAdd,
  odds,
  oneBack,
  powerOfTwo,
  smaller,
  splat,
  sumIntLanes,
  twoBack,
  wholeToInt,
  zeros,
} from '../dsp/simd';
import { COST_SHIFT, costOf } from '../entropy/arithmetic-model';
import { Floats, Ints } from '../memory/views';
import { magnitudeLimit } from './gain';
import { magnitudes } from './lines';
import { Mode, SPECTRUM_BYTES } from './mode';
import { ESCAPE, escapeCosts, lowerPairs, rateContext, UPPER_HALF } from './models';
import { CONTEXT_MODELS } from './tables/models';

/** For each pair: its entry in `CONTEXT_MODELS`, its last symbol, and its number of escapes. */
export const entries = changetype<Ints>(memory.data(SPECTRUM_BYTES / 2, 16));
export const topSymbols = changetype<Ints>(memory.data(SPECTRUM_BYTES / 2, 16));
export const escapes = changetype<Ints>(memory.data(SPECTRUM_BYTES / 2, 16));

/** Whether the frame is large enough to leave the lowest bits to its end. */
function allowsLsbMode(mode: Mode, bytes: i32): bool {
  return mode.rateIndex < 5 && bytes >= 20 * (3 + mode.rateIndex);
}

function symbolCost(pair: i32): i32 {
  const entry = entries[pair];
  const model = i32(CONTEXT_MODELS[entry]);
  const further = escapes[pair] - (entry & 3);
  return i32(escapeCosts[entry]) + further * costOf(model, ESCAPE) + costOf(model, topSymbols[pair]);
}

@unmanaged
export class Quantization {
  /** The pairs up to the last that is not zero; at least one. */
  pairs: i32;
  /** The cost of all but the deferrable bits, in 1/2048 bit. */
  private cost: i32;
  /** The lowest bits of large pairs, which LSB mode would defer. */
  private deferrableBits: i32;
  private lsbModeAllowed: bool;
  /** The energy of the lines that `fit` dropped, in squared steps. */
  droppedEnergy: f32;

  get bits(): i32 {
    return ((this.cost + (1 << COST_SHIFT) - 1) >> COST_SHIFT) + this.deferrableBits;
  }

  /** Fills `magnitudes` and the tables above. `spectrum` has four zeros after its lines. */
  run(mode: Mode, bytes: i32, spectrum: Floats, inverseGain: f32): void {
    const scale = splat(inverseGain);
    const rounding = splat(mode.highResolution ? 0.5 : 0.375);
    const limit = splat(magnitudeLimit(mode));
    const lastLower = i32x4.splat(lowerPairs(mode) - 1);
    const rate = i32x4.splat(rateContext(mode, bytes));
    const one = i32x4.splat(1);
    let index = i32x4(0, 1, 2, 3);
    let lastUsed = zeros();
    let previous = zeros();
    let planes = zeros();
    // Comparisons give -1, so these three count downwards.
    let negatedSigns = zeros();
    let negatedLarge = zeros();
    let negatedLones = zeros();
    for (
      let pair = 0, end = mode.lines >> 1;
      pair < end;
      pair += 4, index = i32x4.add(index, i32x4.splat(4))
    ) {
      const x = spectrum.from(2 * pair);
      const low = f32x4.floor(smaller(mulAdd(rounding, scale, f32x4.abs(x.vec(0))), limit));
      const high = f32x4.floor(smaller(mulAdd(rounding, scale, f32x4.abs(x.vec(4))), limit));
      magnitudes.from(2 * pair).setVec(0, wholeToInt(low));
      magnitudes.from(2 * pair).setVec(4, wholeToInt(high));
      const a = evens(low, high);
      const b = odds(low, high);

      // The exponent of the larger line counts the escapes.
      const peak = larger(a, b);
      const count = i32x4.max_s(i32x4.sub(i32x4.shr_u(peak, 23), i32x4.splat(128)), zeros());
      const shrink = powerOfTwo(i32x4.neg(count));
      const topA = wholeToInt(f32x4.floor(mul(a, shrink)));
      const topB = wholeToInt(f32x4.floor(mul(b, shrink)));
      escapes.setVec(pair, count);
      topSymbols.setVec(pair, i32x4.add(topA, i32x4.shl(topB, 2)));

      const level = i32x4.min_s(count, i32x4.splat(3));
      const large = i32x4.gt_s(count, zeros());
      const sum = i32x4.add(topA, topB);
      const small = i32x4.add(i32x4.add(sum, one), v128.and(sum, large));
      const current = v128.bitselect(i32x4.add(level, i32x4.splat(12)), small, i32x4.gt_s(count, one));
      const region = i32x4.add(rate, v128.and(i32x4.gt_s(index, lastLower), i32x4.splat(UPPER_HALF)));
      const history = i32x4.add(i32x4.shl(twoBack(previous, current), 4), oneBack(previous, current));
      entries.setVec(pair, i32x4.add(i32x4.shl(i32x4.add(region, history), 2), level));
      previous = current;

      planes = i32x4.add(planes, count);
      negatedSigns = i32x4.add(negatedSigns, i32x4.add(f32x4.gt(a, zeros()), f32x4.gt(b, zeros())));
      const loneBit = v128.and(large, f32x4.eq(smaller(a, b), splat(1)));
      negatedLarge = i32x4.add(negatedLarge, i32x4.add(large, large));
      negatedLones = i32x4.add(negatedLones, loneBit);
      lastUsed = i32x4.max_s(lastUsed, v128.and(index, f32x4.gt(peak, zeros())));
    }

    const pairs = largestInt(lastUsed) + 1;
    let cost = 0;
    for (let pair = 0; pair < pairs; pair++) cost += symbolCost(pair);
    this.lsbModeAllowed = allowsLsbMode(mode, bytes);
    const lowestPlane = this.lsbModeAllowed ? -sumIntLanes(negatedLarge) : 0;
    this.pairs = pairs;
    this.cost = cost + ((2 * sumIntLanes(planes) - sumIntLanes(negatedSigns) - lowestPlane) << COST_SHIFT);
    this.deferrableBits = this.lsbModeAllowed ? lowestPlane - sumIntLanes(negatedLones) : 0;
  }

  /** Drops pairs from the top until the rest fit `budget` bits. Returns whether LSB mode is needed. */
  fit(budget: i32): bool {
    const lsbMode = this.lsbModeAllowed && this.bits > budget;
    let pairs = this.pairs;
    let cost = this.cost;
    let dropped: f32 = 0;
    while (pairs > 0) {
      const line = 2 * (pairs - 1);
      const signs = i32(magnitudes[line] !== 0) + i32(magnitudes[line + 1] !== 0);
      if (cost <= budget << COST_SHIFT && signs !== 0) break;
      pairs--;
      const planes = escapes[pairs] - i32(this.lsbModeAllowed && escapes[pairs] > 0);
      cost -= symbolCost(pairs) + ((2 * planes + signs) << COST_SHIFT);
      const a = f32(magnitudes[line]);
      const b = f32(magnitudes[line + 1]);
      dropped += a * a + b * b;
      magnitudes[line] = 0;
      magnitudes[line + 1] = 0;
    }
    if (pairs === 0) {
      // A frame always has one pair.
      entries[0] &= ~3;
      topSymbols[0] = 0;
      escapes[0] = 0;
    }
    this.pairs = max(pairs, 1);
    this.droppedEnergy = dropped;
    return lsbMode;
  }
}

export const quantization = changetype<Quantization>(memory.data(32, 16));
