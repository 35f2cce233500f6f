// Chooses the global gain and the scale factors of a block, so that its noise and its bits together cost least.
//
// For each of 24 global gains, a running minimum over a band's row gives its cost with scale factors of 0 to 4 bits. The
// sums of those decide how the scale factors are coded.

import { add, choose, smaller, splat, zeros } from '../../dsp/simd';
import { Bytes, Floats, Ints } from '../../memory/views';
import { PREEMPHASIS } from '../bands';
import { header } from '../header';
import { GROUP_SIZES, MPEG1_BITS } from '../scalefactor-groups';
import { Block, DISPUTED_BAND, DISPUTED_RATE } from './block';
import { fillRows, REACH, ROW, rowStart, rows, silences, subblockOffset } from './gain-rows';

const NEVER: f32 = 1e30;

/** For each group, the cost with scale factors of 0 to 4 bits and with shared ones, for four global gains. */
const SHARED = 5;
const groupCosts = changetype<Floats>(memory.data(4 * 4 * 32, 16));

let leastCost: f32 = 0;

/** The scale factors in each of the four groups. */
export function groupSizes(block: Block): Bytes {
  return GROUP_SIZES.from(block.isShort ? 4 : 0);
}

function mostBits(group: i32): i32 {
  return group < 2 ? 4 : 3;
}

/** The place in a band's row for a global gain at `column`, with a scale factor of 0. */
function placeOf(band: i32, column: i32, shift: i32, hasPreemphasis: bool): Floats {
  return rows.from(band * ROW + column - (hasPreemphasis ? i32(PREEMPHASIS[band]) << shift : 0));
}

function leastOfFour(costs: Floats, step: i32): v128 {
  return smaller(
    smaller(costs.vec(0), costs.vec(-step)),
    smaller(costs.vec(-2 * step), costs.vec(-3 * step)),
  );
}

/** Fills `groupCosts` for the groups from `firstGroup` on. */
function sumGroups(block: Block, firstGroup: i32, column: i32, shift: i32, hasPreemphasis: bool): void {
  const sizes = groupSizes(block);
  const step = 1 << shift;
  const earlier = block.earlier;
  for (let group = firstGroup, band = firstGroup === 0 ? 0 : i32(sizes[0] + sizes[1]); group < 4; group++) {
    const size = f32(sizes[group]);
    let none = zeros();
    let one = splat(size);
    let two = splat(2 * size);
    let three = splat(3 * size);
    let four = splat(4 * size);
    let shared = splat(earlier !== null ? 0 : NEVER);
    for (const end = band + i32(sizes[group]); band < end; band++) {
      const costs = placeOf(band, column, shift, hasPreemphasis);
      const ofFour = leastOfFour(costs, step);
      const ofEight = smaller(ofFour, leastOfFour(costs.from(-4 * step), step));
      none = add(none, costs.vec(0));
      one = add(one, smaller(costs.vec(0), costs.vec(-step)));
      two = add(two, ofFour);
      three = add(three, ofEight);
      if (earlier !== null) shared = add(shared, costs.vec(-step * earlier.band(band).scalefactor));
      if (group >= 2) continue;
      const upper = smaller(
        leastOfFour(costs.from(-8 * step), step),
        leastOfFour(costs.from(-12 * step), step),
      );
      four = add(four, smaller(ofEight, upper));
    }
    const target = groupCosts.from(32 * group);
    target.setVec(0, none);
    target.setVec(4, one);
    target.setVec(8, two);
    target.setVec(12, three);
    target.setVec(16, four);
    target.setVec(4 * SHARED, shared);
  }
}

function groupCost(group: i32, bits: i32): v128 {
  return smaller(groupCosts.vec(32 * group + 4 * bits), groupCosts.vec(32 * group + 4 * SHARED));
}

/** The least cost of all groups for each global gain. `codings` gets the `groupBits` at the low rates, or else their code. */
function codeGroups(codings: Ints): v128 {
  let best = splat(NEVER);
  let coding = zeros();
  if (header.isLowRate) {
    let sum = zeros();
    let digits = zeros();
    for (let group = 0; group < 4; group++, best = splat(NEVER)) {
      for (let bits = 0; bits <= mostBits(group); bits++) {
        coding = choose(f32x4.lt(groupCost(group, bits), best), i32x4.splat(bits), coding);
        best = smaller(best, groupCost(group, bits));
      }
      sum = add(sum, best);
      digits = v128.or(i32x4.shl(digits, 4), coding);
    }
    codings.setVec(0, digits);
    return sum;
  }
  for (let code = 0; code < 16; code++) {
    const low = i32(MPEG1_BITS[code]) >> 4;
    const high = i32(MPEG1_BITS[code]) & 15;
    const cost = add(add(groupCost(0, low), groupCost(1, low)), add(groupCost(2, high), groupCost(3, high)));
    coding = choose(f32x4.lt(cost, best), i32x4.splat(code), coding);
    best = smaller(best, cost);
  }
  codings.setVec(0, coding);
  return best;
}

const laneCosts = changetype<Floats>(memory.data(16, 16));
const laneCodings = changetype<Ints>(memory.data(16, 16));

function setCoding(block: Block, coding: i32, lane: i32): void {
  if (header.isLowRate) {
    const first = 5 * (coding >> 12) + ((coding >> 8) & 15);
    block.groupBits = coding;
    block.scalefacCompress = (first << 4) | ((coding >> 2) & 12) | (coding & 3);
  } else {
    block.groupBits = 0x1100 * (i32(MPEG1_BITS[coding]) >> 4) + 0x11 * (i32(MPEG1_BITS[coding]) & 15);
    block.scalefacCompress = coding;
  }
  block.sharedGroups = 0;
  for (let group = 0; group < 4; group++) {
    const costs = groupCosts.from(32 * group + lane);
    if (costs[4 * SHARED] < costs[4 * bitsOfGroup(block, group)]) block.sharedGroups |= 8 >> group;
  }
}

export function bitsOfGroup(block: Block, group: i32): i32 {
  return (block.groupBits >> (12 - 4 * group)) & 15;
}

export function isShared(block: Block, group: i32): bool {
  return (block.sharedGroups & (8 >> group)) !== 0;
}

/** Tries four global gains, and notes in the block the best so far. Preemphasis is tried after the same gains without. */
function tryGains(block: Block, column: i32, shift: i32, hasPreemphasis: bool): void {
  sumGroups(block, hasPreemphasis ? 2 : 0, column, shift, hasPreemphasis);
  let costs = codeGroups(laneCodings);
  // The highest band has no scale factor.
  for (let band = block.bands - block.windows; band < block.bands; band++)
    costs = add(costs, rows.vec(band * ROW + column));
  if (!v128.any_true(f32x4.lt(costs, splat(leastCost)))) return;
  laneCosts.setVec(0, costs);
  let best = 0;
  for (let lane = 1; lane < 4; lane++) if (laneCosts[lane] < laneCosts[best]) best = lane;
  leastCost = laneCosts[best];
  block.globalGain = rowStart + column + best;
  block.scalefacShift = shift;
  block.hasPreemphasis = hasPreemphasis;
  setCoding(block, laneCodings[best], best);
}

/** Gives a band the best scale factor from `least` to `most`. */
function setScalefactor(block: Block, index: i32, least: i32, most: i32): void {
  const shift = block.scalefacShift;
  const costs = placeOf(index, block.globalGain - rowStart, shift, block.hasPreemphasis);
  let best = least;
  let cost = costs[-(least << shift)];
  for (let factor = least + 1; factor <= most; factor++) {
    const other = costs[-(factor << shift)];
    best = select(factor, best, other < cost);
    cost = select(other, cost, other < cost);
  }
  const band = block.band(index);
  const steps = best + (block.hasPreemphasis ? i32(PREEMPHASIS[index]) : 0);
  band.scalefactor = best;
  band.gain =
    cost < silences[index] ? block.globalGain - subblockOffset(block, index) - (steps << shift) : -1;
}

/** Sets the scale factors, and returns their bits. */
function setScalefactors(block: Block): i32 {
  const sizes = groupSizes(block);
  const earlier = block.earlier;
  let bits = 0;
  let band = 0;
  for (let group = 0; group < 4; group++) {
    for (const end = band + i32(sizes[group]); band < end; band++) {
      if (earlier !== null && isShared(block, group)) {
        setScalefactor(block, band, earlier.band(band).scalefactor, earlier.band(band).scalefactor);
      } else {
        setScalefactor(block, band, 0, (1 << bitsOfGroup(block, group)) - 1);
        bits += bitsOfGroup(block, group);
      }
    }
  }
  for (; band < block.bands; band++) setScalefactor(block, band, 0, 0);
  return bits;
}

/** Gives the bands on both sides of the disputed border the scale factor that is best for both, so that all decoders agree. */
function joinDisputedBands(block: Block): void {
  const shift = block.scalefacShift;
  const low = placeOf(DISPUTED_BAND - 1, block.globalGain - rowStart, shift, false);
  const high = low.from(ROW);
  let factor = 0;
  for (let other = 1, count = 1 << bitsOfGroup(block, 3); other < count; other++) {
    const best = -(factor << shift);
    const tried = -(other << shift);
    if (low[tried] + high[tried] < low[best] + high[best]) factor = other;
  }
  setScalefactor(block, DISPUTED_BAND - 1, factor, factor);
  setScalefactor(block, DISPUTED_BAND, factor, factor);
}

function silence(block: Block): void {
  block.globalGain = block.groupBits = block.scalefacCompress = block.sharedGroups = 0;
  block.scalefacShift = 1;
  block.hasPreemphasis = false;
  for (let index = 0; index < block.bands; index++) {
    block.band(index).scalefactor = 0;
    block.band(index).gain = -1;
  }
}

/** Sets all gains of a block whose noise may be 2^`level` times its thresholds. Returns the bits of the scale factors. */
export function chooseGains(block: Block, level: f32): i32 {
  if (!fillRows(block, level)) {
    silence(block);
    return 0;
  }
  leastCost = Infinity;
  for (let shift = 1; shift <= 2; shift++) {
    for (let column = ROW - 4; column >= REACH; column -= 4) {
      tryGains(block, column, shift, false);
      if (!block.isShort && !header.isLowRate) tryGains(block, column, shift, true);
    }
  }
  const bits = setScalefactors(block);
  if (header.rate === DISPUTED_RATE && !block.isShort) joinDisputedBands(block);
  return bits;
}
