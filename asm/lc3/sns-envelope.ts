// Spectral noise shaping, first step: sixteen scale factors that follow the spectral envelope.

import { log2Lanes } from '../dsp/math';
import { add, larger, mul, mulAdd, splat, sub, sumEach, sumLanes, zeros } from '../dsp/simd';
import { sumOf } from '../dsp/vector';
import { Floats } from '../memory/views';
import { PLUS } from './dialect';
import { MAX_BANDS, Mode } from './mode';
import { SCALE_FACTORS, slotsOfBand } from './sns-shaping';

// Both have a spare entry on each side, for the edge to be repeated.
const slots = changetype<Floats>(memory.data((MAX_BANDS + 8) * 4, 16)).from(4);
const levels = changetype<Floats>(memory.data((MAX_BANDS + 8) * 4, 16)).from(4);

function spreadOverSlots(bands: i32, energies: Floats): void {
  if (bands === MAX_BANDS) {
    for (let band = 0; band < MAX_BANDS; band += 4) slots.setVec(band, energies.vec(band));
    return;
  }
  for (let band = 0, slot = 0; band < bands; band++) {
    slots.setVec(slot, energies.splat(band));
    slot += slotsOfBand(bands, band);
  }
}

/** Smooths, tilts and floors the energies, and takes log2 of their roots. */
function toLevels(tilt: Floats): void {
  slots[-1] = slots[0];
  slots[MAX_BANDS] = slots[MAX_BANDS - 1];
  let total = zeros();
  for (let i = 0; i < MAX_BANDS; i += 4) {
    const around = slots.from(i - 1);
    const smooth = mulAdd(mul(splat(0.5), around.vec(1)), splat(0.25), add(around.vec(0), around.vec(2)));
    const tilted = mul(smooth, tilt.vec(i));
    levels.setVec(i, tilted);
    total = add(total, tilted);
  }
  // 40 dB below the mean, and 2^-32 at least.
  const floor = splat(max<f32>(sumLanes(total) * (1e-4 / 64), 2.3283064e-10));
  for (let i = 0; i < MAX_BANDS; i += 4) {
    levels.setVec(i, mul(splat(0.5), log2Lanes(larger(levels.vec(i), floor))));
  }
  levels[-1] = levels[0];
  levels[MAX_BANDS] = levels[MAX_BANDS - 1];
}

/** The taps 1 2 3 3 2 1 around a group of four levels are two overlapping vectors of 1 2 2 1. */
function weighted(group: Floats): v128 {
  return mulAdd(mul(f32x4(1, 2, 2, 1), group.vec(-1)), f32x4(1, 2, 2, 1), group.vec(1));
}

/** Takes the mean away, and scales. */
export function centre(scaleFactors: Floats, source: Floats, factor: f32): void {
  const mean = splat(sumOf(source, SCALE_FACTORS) / 16);
  for (let i = 0; i < SCALE_FACTORS; i += 4)
    scaleFactors.setVec(i, mul(splat(factor), sub(source.vec(i), mean)));
}

/** How far the noise is to follow the envelope. At high rates, high resolution wants it nearly flat. */
export function compression(mode: Mode, bytes: i32): f32 {
  if (!mode.highResolution) return 0.85;
  if (mode.steps === 4) return 8 * bytes > 4400 ? 0.6 * 0.35 : 0.6;
  if (PLUS && mode.steps === 3) return 8 * bytes > 3300 ? 0.6 * 0.3 : 0.6;
  return 8 * bytes > 1150 * mode.steps ? 0.6 * 0.25 : 0.6;
}

/** Sixteen levels, each times twelve, in a buffer that the next call overwrites. */
export function coarseLevels(bands: i32, energies: Floats, tilt: Floats): Floats {
  spreadOverSlots(bands, energies);
  toLevels(tilt);
  for (let i = 0; i < SCALE_FACTORS; i += 4) {
    const x = levels.from(4 * i);
    slots.setVec(i, sumEach(weighted(x), weighted(x.from(4)), weighted(x.from(8)), weighted(x.from(12))));
  }
  return slots;
}

export function estimateEnvelope(
  mode: Mode,
  bytes: i32,
  energies: Floats,
  attack: bool,
  scaleFactors: Floats,
): void {
  centre(scaleFactors, coarseLevels(mode.bands, energies, mode.tilt), compression(mode, bytes) / 12);
  if (!attack) return;

  for (let i = 0; i < SCALE_FACTORS; i++) {
    const first = max(i - 2, 0);
    const count = min(i + 3, SCALE_FACTORS) - first;
    slots[i] = sumOf(scaleFactors.from(first), count) / f32(count);
  }
  centre(scaleFactors, slots, mode.steps === 3 ? 0.3 : 0.5);
}
