// Long-term prediction: the lines below 4 kHz are predicted from a stretch of the output so far, less and less with
// their frequency.

import { correlate, dot } from '../dsp/correlation';
import { add, evens, larger, mul, mulAdd, mulSub, odds, oneBack, splat, zeros } from '../dsp/simd';
import { indexOfLargest } from '../dsp/vector';
import { Floats } from '../memory/views';
import { AREA_BYTES, areaAt, channelOf, frame, HISTORY, spectrum } from './frame';
import { forwardMdct } from './transforms';

/** With the slope, and without the gain. */
export const prediction = areaAt(memory.data(AREA_BYTES, 16));

export function predictedLines(): i32 {
  return ((4000 * frame.mode.blockSize) / frame.mode.rate) << frame.shift;
}

export function predict(history: Floats, channel: i32): void {
  const lines = channelOf(prediction, channel);
  const count = predictedLines();
  forwardMdct(history.from(frame.pitchPlace), lines);
  for (let k = 0; k < count; k += 4) {
    const slope = mulSub(splat(1), add(splat(f32(k)), f32x4(0, 1, 2, 3)), splat(1 / f32(count)));
    lines.setVec(k, mul(lines.vec(k), larger(slope, zeros())));
  }
}

export function gainOf(code: i32): f32 {
  return f32(code) * 0.05 + 0.5;
}

/** `sign` is 1 or -1. */
export function addPrediction(channel: i32, sign: f32): void {
  const lines = channelOf(spectrum, channel);
  const predicted = channelOf(prediction, channel);
  const gain = splat(sign * gainOf(frame.pitchGain));
  for (let k = 0, count = predictedLines(); k < count; k += 4)
    lines.setVec(k, mulAdd(lines.vec(k), gain, predicted.vec(k)));
}

const SEARCH_BYTES = 4 * (HISTORY / 2 + 32);
const halfTarget = changetype<Floats>(memory.data(SEARCH_BYTES, 16));
const halfHistory = changetype<Floats>(memory.data(SEARCH_BYTES, 16));
const quarterTarget = changetype<Floats>(memory.data(SEARCH_BYTES, 16));
const quarterHistory = changetype<Floats>(memory.data(SEARCH_BYTES, 16));
const scores = changetype<Floats>(memory.data(SEARCH_BYTES, 16));

/** Fills `half` and `quarter` with the sum of the channels, which lie `step` apart, at those parts of its rate. */
function decimate(x: Floats, step: i32, count: i32, half: Floats, quarter: Floats): void {
  const y = x.from(frame.channels === 2 ? step : 0);
  let before = zeros();
  for (let n = 0; n < count; n += 8) {
    const low = add(x.vec(n), y.vec(n));
    const high = add(x.vec(n + 4), y.vec(n + 4));
    const odd = odds(low, high);
    half.setVec(n >> 1, mulAdd(evens(low, high), splat(0.5), add(odd, oneBack(before, odd))));
    before = odd;
  }
  for (let n = 0; n < count >> 2; n += 4) quarter.setVec(n, evens(half.vec(2 * n), half.vec(2 * n + 4)));
}

function scoreOf(match: f32, energy: f32): f32 {
  return match > 0 ? match * (match / max<f32>(energy, 16)) : 0;
}

/**
 * Where, below `places`, the history is most like the target. The best two at a quarter of the rate are looked at
 * more closely. Each signal has its second channel a step further on.
 */
export function findLikeness(
  target: Floats,
  targetStep: i32,
  count: i32,
  history: Floats,
  historyStep: i32,
  places: i32,
): i32 {
  decimate(target, targetStep, count, halfTarget, quarterTarget);
  decimate(history, historyStep, HISTORY, halfHistory, quarterHistory);
  const short = (count >> 2) & ~3;
  const coarse = max(places >> 2, 1);
  correlate(quarterTarget, quarterHistory, short, scores, coarse);
  for (let i = 0, energy = dot(quarterHistory, quarterHistory, short); i < coarse; i++) {
    scores[i] = scoreOf(scores[i], energy);
    energy += quarterHistory[i + short] * quarterHistory[i + short] - quarterHistory[i] * quarterHistory[i];
  }
  const length = count >> 1;
  let best = 0;
  let bestScore: f32 = 0;
  for (let candidate = 0; candidate < 2; candidate++) {
    const place = indexOfLargest(scores, coarse);
    scores[place] = -1;
    for (let i = max(2 * place - 2, 0); i <= 2 * place + 2 && i < places >> 1; i++) {
      const stretch = halfHistory.from(i);
      const score = scoreOf(dot(halfTarget, stretch, length), dot(stretch, stretch, length));
      if (score > bestScore) {
        bestScore = score;
        best = i;
      }
    }
  }
  if (best === 0 || best >= (places >> 1) - 1) return 2 * best;
  const below = dot(halfTarget, halfHistory.from(best - 1), length);
  const peak = dot(halfTarget, halfHistory.from(best), length);
  const above = dot(halfTarget, halfHistory.from(best + 1), length);
  if (above - below > (peak - below) * 0.7) return 2 * best + 1;
  return below - above > (peak - above) * 0.7 ? 2 * best - 1 : 2 * best;
}
