// The length of each band, as a log2. It is coded in whole steps against a prediction from the last frame and from the
// band below, then refined with the bits of the allocation, and again with those that are left at the end.

import { exp2Lanes } from '../dsp/math';
import { larger, smaller, splat } from '../dsp/simd';
import { Floats } from '../memory/views';
import { fineBits, wasRoundedUp } from './allocation';
import { amplitudes, frame, INTRA } from './frame';
import { BAND_SLOTS } from './layout';
import { codeBits, codeLaplace, encoding, usedBits } from './symbols';
import { MEAN_STEPS } from './tables';

/** What the encoder wants. */
export const levels = changetype<Floats>(memory.data(4 * 2 * BAND_SLOTS, 16));
const errors = changetype<Floats>(memory.data(4 * 2 * BAND_SLOTS, 16));
const carried = changetype<Floats>(memory.data(8, 8));

const QUIETEST: f32 = -7;
/** Far above full scale. Only damage comes near it. */
const LOUDEST: f32 = 30;

/**
 * `known` has the levels that both sides know. They may take half the packet's `bytes`, after which each falls a step.
 * Returns the bits that were used before the last.
 */
export function codeCoarseLevels(known: Floats, bytes: i32): i32 {
  const isIntra = frame.has(INTRA);
  const memory: f32 = isIntra ? 0 : 0.8;
  let used = 0;
  carried[0] = carried[1] = 0;
  for (let band = frame.firstBand; band < frame.mode.bands; band++) {
    const step: f32 = band - frame.firstBand < 5 ? MEAN_STEPS[band - frame.firstBand] : 0;
    for (let channel = 0, i = band; channel < frame.channels; channel++, i += BAND_SLOTS) {
      const base = step - memory * step + carried[channel];
      const predicted = memory * known[i] + base;
      let steps = 0;
      if (encoding) {
        steps = i32(floor<f32>(levels[i] - predicted + 0.5));
        // A small packet cannot afford a deep fall.
        const shortfall = known[i] - f32(bytes) / 8 - levels[i];
        if (steps < 0 && shortfall > 0) steps = min(i32(f32(steps) + shortfall), 0);
      }
      used = usedBits();
      steps = used > 4 * bytes - 8 ? -1 : codeLaplace(steps, isIntra ? 9000 - 240 * band : 6000 - 200 * band);
      known[i] = predicted + f32(steps);
      errors[i] = levels[i] - known[i];
      carried[channel] = base + f32(steps) * (1 - memory * 0.8);
    }
  }
  return used;
}

/** Picks one of 2^`bits` parts of an interval of `width` for each channel. */
function refine(known: Floats, band: i32, bits: i32, width: f32): void {
  const parts = 1 << bits;
  for (let channel = 0, i = band; channel < frame.channels; channel++, i += BAND_SLOTS) {
    const wanted = encoding
      ? min(max(i32(floor<f32>((errors[i] / width + 0.5) * f32(parts))), 0), parts - 1)
      : 0;
    const change = ((f32(codeBits(wanted, bits)) + 0.5) / f32(parts) - 0.5) * width;
    known[i] += change;
    errors[i] -= change;
  }
}

export function codeFineLevels(known: Floats): void {
  for (let band = frame.firstBand; band < frame.mode.bands; band++)
    if (fineBits[band] > 0) refine(known, band, fineBits[band], 1);
}

/** Spends the last bits of the packet, and fills `amplitudes`. */
export function finishLevels(known: Floats, bytes: i32): void {
  let left = 8 * bytes - usedBits();
  for (let turn = 0; turn < 2; turn++) {
    for (let band = frame.firstBand; band < frame.mode.bands && left >= frame.channels; band++) {
      if (fineBits[band] >= 7 || wasRoundedUp[band] !== turn) continue;
      refine(known, band, 1, reinterpret<f32>((127 - max(fineBits[band], -16)) << 23));
      left -= frame.channels;
    }
  }
  for (let i = 0; i < frame.channels * BAND_SLOTS; i += 4) {
    const level = smaller(known.vec(i), splat(LOUDEST));
    amplitudes.setVec(i, exp2Lanes(larger(level, splat(-40))));
    known.setVec(i, larger(level, splat(QUIETEST)));
  }
}
