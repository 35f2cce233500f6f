// Analysis by synthesis: which stretch of a signal, once filtered, comes closest to a target. Every stretch is tried,
// four in a vector.

import { synthesize } from '../../dsp/lpc';
import { add, mul, mulAdd, splat, zeros } from '../../dsp/simd';
import { copyVectors, indexOfLargest } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import { CIRCLE, circleOf, SIGN_OFFSET } from '../excitation';
import { BLOCK, frame, ORDER } from '../frame';
import { floorOf } from '../gains';
import { MAX_LAG, MIN_LAG } from '../pitch-filter';
import { decibels } from './analysis';

const RESPONSE = 20;
/** Lags are tried from here down, which leaves room for interpolating at both ends. */
const FARTHEST = MAX_LAG + 1;
const LAGS = 136;
/** Longer lags are whole. */
const LONGEST_HALF = 139;
const ROW = LAGS + BLOCK + 8;

const response = changetype<Floats>(memory.data(4 * (12 + RESPONSE), 16)).from(12);
/** Row n has sample n of every filtered stretch. */
const rows = changetype<Floats>(memory.data(4 * ROW * BLOCK, 16));
const source = changetype<Floats>(memory.data(4 * ROW, 16));
const matches = changetype<Floats>(memory.data(4 * (LAGS + 12), 16)).from(4);
const energies = changetype<Floats>(memory.data(4 * (LAGS + 12), 16)).from(4);
const scores = changetype<Floats>(memory.data(4 * 2 * LAGS, 16));

/** The searches that follow are for the filter 1 / A(z) of these taps. */
export function useFilter(taps: Floats): void {
  response.clear(RESPONSE);
  response[0] = 1;
  synthesize(taps, ORDER, response, RESPONSE);
}

/** A stretch is the one that starts a sample later, delayed, plus the response to its own first sample. */
function filterStretches(x: Floats, starts: i32, count: i32): void {
  copyVectors(x, starts + count, rows);
  for (let n = 1; n < count; n++) {
    const row = rows.from(n * ROW);
    const tap = n < RESPONSE ? response.splat(n) : zeros();
    const end = row.from(starts + count - n).address;
    for (let y = row, from = x; y.address < end; y = y.from(8), from = from.from(8)) {
      const above = y.from(1 - ROW);
      y.setVec(0, mulAdd(above.vec(0), tap, from.vec(0)));
      y.setVec(4, mulAdd(above.vec(4), tap, from.vec(4)));
    }
  }
}

/** `starts` is a multiple of 8, which gives four sums that do not wait for each other. */
function compare(target: Floats, starts: i32, count: i32): void {
  for (let i = 0; i < starts; i += 8) {
    let lowMatch = zeros();
    let highMatch = zeros();
    let lowEnergy = zeros();
    let highEnergy = zeros();
    for (let n = 0, row = rows.from(i); n < count; n++, row = row.from(ROW)) {
      const low = row.vec(0);
      const high = row.vec(4);
      const wanted = target.splat(n);
      lowMatch = mulAdd(lowMatch, low, wanted);
      highMatch = mulAdd(highMatch, high, wanted);
      lowEnergy = mulAdd(lowEnergy, low, low);
      highEnergy = mulAdd(highEnergy, high, high);
    }
    matches.setVec(i, lowMatch);
    matches.setVec(i + 4, highMatch);
    energies.setVec(i, lowEnergy);
    energies.setVec(i + 4, highEnergy);
  }
}

/** The energy that the best gain takes off the target, or 0 for a stretch that is all but silent. */
function scoreOf(match: v128, energy: v128, least: f32): v128 {
  return v128.and(f32x4.div(mul(match, match), energy), f32x4.gt(energy, splat(least)));
}

function pitchScoreOf(match: v128, energy: v128): v128 {
  return v128.and(scoreOf(match, energy, 1), f32x4.gt(match, zeros()));
}

/** Of the lags half a sample longer than those from place `i` on. */
function halfMatches(i: i32): v128 {
  const near = mul(splat(0.543389), add(matches.vec(i), matches.vec(i - 1)));
  return mulAdd(near, splat(-0.0310769), add(matches.vec(i + 1), matches.vec(i - 2)));
}

function halfEnergies(i: i32): v128 {
  return mul(splat(0.5), add(energies.vec(i), energies.vec(i - 1)));
}

/** Fills a block's codes of the pitch. `past` ends the excitation so far. */
export function searchPitch(block: i32, past: Floats, target: Floats): void {
  source.copy(past.from(-FARTHEST), FARTHEST);
  filterStretches(source, LAGS, BLOCK);
  // A lag that is shorter than the block repeats.
  for (let lag = MIN_LAG - 1; lag < BLOCK; lag++) {
    const column = rows.from(FARTHEST - lag);
    for (let n = lag; n < BLOCK; n++) column[n * ROW] += column[(n - lag) * ROW];
  }
  compare(target, LAGS, BLOCK);
  for (let i = 0; i < LAGS; i += 4) {
    scores.setVec(i, pitchScoreOf(matches.vec(i), energies.vec(i)));
    scores.setVec(LAGS + i, pitchScoreOf(halfMatches(i), halfEnergies(i)));
  }
  const last = FARTHEST - MIN_LAG;
  scores[0] = 0;
  scores.from(last + 1).clear(LAGS - last - 1 + FARTHEST - LONGEST_HALF);
  const best = indexOfLargest(scores, LAGS + last + 1);
  const half = best >= LAGS;
  const place = best % LAGS;
  const gain = half
    ? f32x4.div(halfMatches(place), halfEnergies(place))
    : splat(matches[place] / energies[place]);
  const quarters = scores[best] > 0 ? i32(min<f32>(4 * f32x4.extract_lane(gain, 0) + 0.5, 8)) : 0;
  frame.pitchGains[block] = u8(max(quarters - 1, 0));
  frame.lags[block] = u8(quarters > 0 ? last - place + 1 : 0);
  frame.halves[block] = u8(quarters > 0 && half);
}

export function quantizeGain(subframe: i32, gain: f32): void {
  const code = i32(max<f32>((decibels(gain * gain) - f32(floorOf(subframe))) / 4 + 0.5, 0));
  frame.gains[subframe] = u8(min(code, frame.isRelative(subframe) ? 7 : 15));
}

/** Filters the codebook's vectors of `count` samples, for `searchCodebook`. */
export function filterCodebook(count: i32): void {
  filterStretches(circleOf(frame.rate), CIRCLE, count);
}

/** Fills a subframe's codes. */
export function searchCodebook(subframe: i32, target: Floats, count: i32): void {
  compare(target, CIRCLE, count);
  for (let i = 0; i < CIRCLE; i += 4) scores.setVec(i, scoreOf(matches.vec(i), energies.vec(i), 0.01));
  const place = indexOfLargest(scores, CIRCLE);
  const gain = scores[place] > 0 ? matches[place] / energies[place] : 0;
  quantizeGain(subframe, gain);
  frame.signs[subframe] = u8(gain < 0);
  frame.indices[subframe] = u8(((gain < 0 ? SIGN_OFFSET : 0) - place) & (CIRCLE - 1));
}
