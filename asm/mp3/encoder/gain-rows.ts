// For each band of a block, a row with the cost of each gain that it may get. A cost is in bits: those that the band
// takes, and those that its noise is worth.

import { exp2Lanes } from '../../dsp/math';
import { mulAdd, smaller, splat, sub } from '../../dsp/simd';
import { Floats, Ints } from '../../memory/views';
import { header } from '../header';
import { measureGains } from './band-costs';
import { Band, Block, DISPUTED_BAND, DISPUTED_RATE, GAINS, MAX_BANDS } from './block';
import { NOISE_BITS } from './tuning';

/** A row ends with the global gains that are tried. Before them are those that scale factors can reach. */
const CANDIDATES = 24;
export const REACH = 60;
export const ROW = REACH + CANDIDATES;
/** A subblock gain counts in steps of so many gains. */
const SUBBLOCK_STEP = 8;

export const rows = changetype<Floats>(memory.data(4 * MAX_BANDS * ROW, 16));
/** For each band, the cost of leaving it out. */
export const silences = changetype<Floats>(memory.data(4 * MAX_BANDS, 16));
const windowTops = changetype<Ints>(memory.data(16, 16));
/** The global gain at the start of the rows. */
export let rowStart = 0;

export function subblockOffset(block: Block, band: i32): i32 {
  return block.isShort ? SUBBLOCK_STEP * ((block.subblockGains >> (6 - 3 * (band % 3))) & 7) : 0;
}

/** How far the gain of a band can lie below the global gain. The second half of the scale factors has a bit less. */
function reachOf(block: Block, band: i32): i32 {
  const isEarly = block.isShort ? band < 18 : band < 11;
  return subblockOffset(block, band) + (isEarly ? REACH : 28);
}

/**
 * Lowers the `highest` global gain until the finest band is in reach, as long as the loudest can still be coded, and
 * returns it. A band that stays out of reach gets the finest gain that it can have, since it would else be left out.
 */
function fitCandidates(block: Block, highest: i32): i32 {
  const scaledBands = block.bands - block.windows;
  let least = 0;
  for (let index = 0; index < block.bands; index++) {
    const band = block.band(index);
    if (band.wantedGain < 0) continue;
    if (index < scaledBands) highest = min(highest, band.wantedGain + reachOf(block, index) + CANDIDATES - 4);
    least = max(least, band.leastGain + subblockOffset(block, index));
  }
  highest = min(max(max(highest, least + 8) | 3, CANDIDATES - 1), GAINS - 1);
  const lowest = max(highest + 1 - CANDIDATES, least + 3);
  for (let index = 0; index < scaledBands; index++) {
    const band = block.band(index);
    if (band.wantedGain >= 0) band.wantedGain = max(band.wantedGain, lowest - reachOf(block, index));
  }
  return highest;
}

/** Lets two bands that must have one gain try the same ones: the finer of their wishes, as far as both can be coded so. */
function shareWish(low: Band, high: Band): void {
  if (low.wantedGain < 0 || high.wantedGain < 0) return;
  const least = max(low.leastGain, high.leastGain) + 4;
  low.wantedGain = high.wantedGain = max(min(low.wantedGain, high.wantedGain), least);
}

/** Sets the gain that each band wants, and the subblock gains. Returns the highest global gain to try, or -1 for silence. */
function findWantedGains(block: Block, level: f32, price: f32): i32 {
  windowTops.setVec(0, i32x4.splat(-1));
  for (let index = 0; index < block.bands; index++) {
    const band = block.band(index);
    band.wantedGain = -1;
    silences[index] = price * band.weight * band.silentNoise;
    // A single line takes more bits than this.
    if (silences[index] < 3 || band.silentGain < 8) continue;
    const estimate = i32(min(band.fineGain + (8.0 / 3) * level, band.coarseGain + 2 * level));
    band.wantedGain = min(max(min(estimate, band.silentGain - 3), band.leastGain + 4), GAINS - 12);
    const window = block.isShort ? index % 3 : 0;
    windowTops[window] = max(windowTops[window], band.wantedGain);
  }
  const top = max(max(windowTops[0], windowTops[1]), windowTops[2]);
  block.subblockGains = 0;
  if (top < 0) return -1;
  for (let window = 0; block.isShort && window < 3; window++)
    block.subblockGains |= min((top - windowTops[window]) / SUBBLOCK_STEP, 7) << (6 - 3 * window);

  if (header.rate === DISPUTED_RATE && !block.isShort)
    shareWish(block.band(DISPUTED_BAND - 1), block.band(DISPUTED_BAND));
  return fitCandidates(block, top + 4);
}

/** Fills the row of a band. No gain costs more than leaving the band out. */
function fillRow(block: Block, index: i32, price: f32): void {
  const band = block.band(index);
  const row = rows.from(index * ROW);
  const first = rowStart - subblockOffset(block, index);
  const most = silences.splat(index);
  for (let i = 0; i < ROW; i += 4) row.setVec(i, most);
  if (band.wantedGain < 0) return;
  // The highest band has no scale factor, so it can only have the global gains, however far those are from its wish.
  const isHighest = index >= block.bands - block.windows;
  const finestTried = isHighest ? max(band.wantedGain - 4, first + REACH) : band.wantedGain - 4;
  const coarsestTried = isHighest ? first + ROW : band.wantedGain + 10;
  const least = (band.leastGain + 3) & ~3;
  const from = max(finestTried & ~3, least);
  if (from >= band.silentGain) return;
  const to = max(min(coarsestTried, band.silentGain + 3) & ~3, from + 4);
  measureGains(block, band, from, to);
  const weight = splat(price * band.weight);
  for (let gain = max(from, first); gain < min(to, first + ROW); gain += 4)
    row.setVec(gain - first, smaller(mulAdd(band.bits.vec(gain), band.noises.vec(gain), weight), most));

  // Finer gains than the measured ones add bits at a steady rate, and save next to nothing.
  const slope = splat(0.2 * f32(band.width));
  const finest = mulAdd(band.bits.splat(from), band.noises.splat(from), weight);
  for (let gain = max(least, first); gain < min(from, first + ROW); gain += 4) {
    const steps = sub(splat(f32(from - gain)), f32x4(0, 1, 2, 3));
    row.setVec(gain - first, smaller(mulAdd(finest, steps, slope), most));
  }
}

/** Fills all rows for a noise of 2^`level` times the thresholds. Returns false if no band is worth any bits. */
export function fillRows(block: Block, level: f32): bool {
  const price = NOISE_BITS * f32x4.extract_lane(exp2Lanes(splat(-level)), 0);
  const highest = findWantedGains(block, level, price);
  if (highest < 0) return false;
  rowStart = highest + 1 - ROW;
  for (let index = 0; index < block.bands; index++) fillRow(block, index, price);
  return true;
}
