// Tells the protection mode of a slot from its first six codewords, and how far a mode request can be
// trusted. A risk is the chance that random symbols would pass for a codeword with as few errors.

import { Floats } from '../../memory/views';
import { errors, invalidCodewords } from './errors';
import { SIGNED_CODEWORDS } from './signature';
import { MIN_SLOT_BYTES, Slot } from './slot';

/** For modes 2 to 4, with 0 to 3 errors. */
// biome-ignore format: a row for each mode
const RISKS = changetype<Floats>(memory.data<f32>([
  3.90625e-3, 0.8203125, 1, 1,
  1.5258789e-5, 3.2043457e-3, 0.3124237, 1,
  5.9604645e-8, 1.2516975e-5, 1.220405e-3, 0.07322311,
]));

/** What is added to a mode request: nothing for high confidence, 4 for medium and 8 for none. */
export const NO_CONFIDENCE = 8;

function riskOf(mode: i32, count: i32): f32 {
  return RISKS[4 * (mode - 2) + count];
}

export function doubtOf(mode: i32, count: i32): i32 {
  const risk = riskOf(mode, count);
  return risk < 2e-5 ? 0 : risk < 4e-3 ? 4 : NO_CONFIDENCE;
}

/** The mode from 2 to 4 in which all six codewords are valid as they are, or 0. */
export function cleanMode(): i32 {
  for (let mode = 4; mode > 1; mode--) if ((invalidCodewords(0, mode, mode) & 63) === 0) return mode;
  return 0;
}

/** The mode of the lowest risk in which all six codewords can be corrected, or 0. */
export function likeliestMode(slot: Slot): i32 {
  let best = 0;
  let lowest: f32 = slot.bytes === MIN_SLOT_BYTES ? 1.6e-7 : 1.5e-3;
  for (let mode = 2; mode <= 4; mode++) {
    let risk: f32 = 1;
    let codeword = 0;
    for (; codeword < SIGNED_CODEWORDS && errors.measure(codeword, mode) && errors.locate(slot); codeword++) {
      risk *= riskOf(mode, errors.count);
    }
    if (codeword < SIGNED_CODEWORDS || risk >= lowest) continue;
    best = mode;
    lowest = risk;
  }
  return best;
}

/** The mode request of a slot whose mode is unknown, from whatever reading of the first codeword is safest. */
export function salvageRequest(slot: Slot): i32 {
  const valid = (invalidCodewords(0, 1, 1) & invalidCodewords(0, 2, 2) & 1) === 0;
  let best = 0;
  let lowest: f32 = valid ? riskOf(2, 0) : 4e-3;
  for (let mode = 3; mode <= 4; mode++) {
    if (!errors.measure(0, mode) || !errors.locate(slot) || riskOf(mode, errors.count) >= lowest) continue;
    best = mode;
    lowest = riskOf(mode, errors.count);
  }
  if (best === 0) return slot.request + (valid ? 4 : NO_CONFIDENCE);
  errors.measure(0, best);
  errors.locate(slot);
  errors.correct(slot);
  return slot.request + doubtOf(best, errors.count);
}
