// Encoders whose streams libopus chooses from a mapping family, and reports through pointers.

import { areInts, holdsBytes, type IntPointer, inRange, isIntPointer } from '../c-values.js';
import type { Plan } from './c-handle.js';
import { OPUS_ALLOC_FAIL, OPUS_BAD_ARG, OPUS_OK, OPUS_UNIMPLEMENTED } from './constants.js';
import { type ChosenStreams, familyEncoder } from './encoders.js';

/** For an encoder that has a matrix in place of a mapping. */
export const PROJECTED: Uint8Array = /* @__PURE__ */ new Uint8Array(255);

export function familyPlan(
  rate: number,
  channels: number,
  family: number,
  streams: IntPointer,
  coupled: IntPointer,
  mapping: Uint8Array,
  application: number,
): Plan {
  if (!areInts(rate, family, application) || !inRange(channels, 1, 255)) return OPUS_BAD_ARG;
  if (!isIntPointer(streams) || !isIntPointer(coupled) || !holdsBytes(mapping, channels)) return OPUS_BAD_ARG;
  const projected = mapping === PROJECTED;
  const chosen: ChosenStreams = { streams: 0, coupled: 0, mapping };
  const recipe = familyEncoder(rate, channels, family, projected, application, chosen);
  if (recipe.bytes <= 0) return projected ? OPUS_ALLOC_FAIL : OPUS_UNIMPLEMENTED;
  function init(state: number): number {
    const code = recipe.init(state);
    if (code !== OPUS_OK) return code;
    [streams[0], coupled[0], plan.coupled] = [chosen.streams, chosen.coupled, chosen.coupled];
    mapping.set(chosen.mapping);
    return code;
  }
  const plan = { recipe: { ...recipe, init }, channels, rate, coupled: 0 };
  return plan;
}
