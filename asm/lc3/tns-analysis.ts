// Temporal noise shaping: linear prediction across frequency finds the envelope of a frame in time.

import { correlate } from '../dsp/correlation';
import { levinson, predictorToReflection } from '../dsp/lpc';
import { firstLanes, mul, mulAdd, splat, sumLanes, zeros } from '../dsp/simd';
import { Floats, Words } from '../memory/views';
import { Frame, TnsFilter } from './frame';
import { Mode } from './mode';
import { MAX_TNS_ORDER, tnsFilterCount, tnsMaxOrder, usesLpcWeighting } from './tns-layout';

/** The edges of the blocks that are analysed: seven for each frame duration and bandwidth. */
// biome-ignore format: a row for each bandwidth
const BLOCK_EDGES = changetype<Words>(memory.data<u16>([
  3, 10, 20, 0, 0, 0, 0,
  3, 20, 40, 0, 0, 0, 0,
  3, 30, 60, 0, 0, 0, 0,
  3, 40, 80, 0, 0, 0, 0,
  3, 51, 100, 0, 0, 0, 0,

  6, 23, 40, 0, 0, 0, 0,
  6, 43, 80, 0, 0, 0, 0,
  6, 63, 120, 0, 0, 0, 0,
  6, 43, 80, 120, 160, 0, 0,
  6, 53, 100, 150, 200, 0, 0,

  9, 26, 43, 60, 0, 0, 0,
  9, 46, 83, 120, 0, 0, 0,
  9, 66, 123, 180, 0, 0, 0,
  9, 46, 82, 120, 159, 200, 240,
  9, 56, 103, 150, 200, 250, 300,

  12, 34, 57, 80, 0, 0, 0,
  12, 61, 110, 160, 0, 0, 0,
  12, 88, 164, 240, 0, 0, 0,
  12, 61, 110, 160, 213, 266, 320,
  12, 74, 137, 200, 266, 333, 400,
]));

/** exp(-(0.02πk)² / 2) for lags k from 1 to 8. */
const LAG_WINDOW = changetype<Floats>(
  memory.data<f32>([
    0.998028, 0.9921354, 0.9823916, 0.9689108, 0.9518498, 0.93140495, 0.90780824, 0.88132316,
  ]),
);

/** sin(π(i + 1/2)/17): where the quantiser steps from index i to i + 1. */
const THRESHOLDS = changetype<Floats>(
  memory.data<f32>([
    0.09226836, 0.273663, 0.44573835, 0.6026346, 0.7390089, 0.85021716, 0.9324722, 0.9829731,
  ]),
);

const MIN_GAIN: f32 = 1.5;
const FULL_GAIN: f32 = 2;

const block = changetype<Floats>(memory.data(128 * 4, 16));
const lags = changetype<Floats>(memory.data(MAX_TNS_ORDER * 4, 16));
const autocorrelation = changetype<Floats>(memory.data(12 * 4, 16));
export const predictor = changetype<Floats>(memory.data(12 * 4, 16));

/** Copies lines to `block` with zeros after them, and returns their energy. */
function isolate(lines: Floats, count: i32): f32 {
  const last = count & ~3;
  const tail = v128.and(lines.vec(last), firstLanes(count - last));
  let energy = mul(tail, tail);
  for (let i = 0; i < last; i += 4) {
    const x = lines.vec(i);
    block.setVec(i, x);
    energy = mulAdd(energy, x, x);
  }
  block.setVec(last, tail);
  block.setVec(last + 4, zeros());
  block.setVec(last + 8, zeros());
  return sumLanes(energy);
}

/** Fills `predictor` from the sum of the blocks' normalised autocorrelations, and returns its gain. */
export function predictLines(mode: Mode, bandwidth: i32, filter: i32, spectrum: Floats): f32 {
  const blocks = mode.steps > 2 ? 3 : 2;
  const edges = BLOCK_EDGES.from(7 * (5 * (mode.steps - 1) + bandwidth) + filter * blocks);
  let low = zeros();
  let high = zeros();
  for (let i = 0; i < blocks; i++) {
    const count = i32(edges[i + 1]) - i32(edges[i]);
    const energy = isolate(spectrum.from(edges[i]), count);
    if (energy < 1e-30) return 1;
    correlate(block, block.from(1), (count + 3) & ~3, lags, MAX_TNS_ORDER);
    low = mulAdd(low, splat(1 / energy), lags.vec(0));
    high = mulAdd(high, splat(1 / energy), lags.vec(4));
  }
  autocorrelation[0] = f32(blocks);
  autocorrelation.setVec(1, mul(low, LAG_WINDOW.vec(0)));
  autocorrelation.setVec(5, mul(high, LAG_WINDOW.vec(4)));
  return f32(blocks) / levinson(autocorrelation, tnsMaxOrder(mode), predictor);
}

function weakenPredictor(gain: f32, order: i32): void {
  const gamma: f32 = 1 - (0.15 * (FULL_GAIN - gain)) / (FULL_GAIN - MIN_GAIN);
  for (let k = 1, weight = gamma; k <= order; k++, weight *= gamma) predictor[k] *= weight;
}

function quantizePredictor(order: i32, filter: TnsFilter): void {
  predictorToReflection(predictor, order);
  for (let k = 0; k < order; k++) {
    const size = f32x4.abs(predictor.splat(k + 1));
    const passed = i16x8.narrow_i32x4_s(f32x4.ge(size, THRESHOLDS.vec(0)), f32x4.ge(size, THRESHOLDS.vec(4)));
    const index = popcnt(i16x8.bitmask(passed));
    filter.indices[k] = select(-index, index, predictor[k + 1] < 0);
    filter.order = select(k + 1, filter.order, index !== 0);
  }
}

export function analyzeTns(mode: Mode, spectrum: Floats, nearNyquist: bool, frame: Frame): void {
  frame.tns(0).order = 0;
  frame.tns(1).order = 0;
  if (nearNyquist) return;
  for (let filter = 0; filter < tnsFilterCount(mode, frame.bandwidth); filter++) {
    const gain = predictLines(mode, frame.bandwidth, filter, spectrum);
    if (!(gain > MIN_GAIN)) continue;
    if (gain < FULL_GAIN && usesLpcWeighting(mode, frame.bytes)) weakenPredictor(gain, tnsMaxOrder(mode));
    quantizePredictor(tnsMaxOrder(mode), frame.tns(filter));
  }
}
