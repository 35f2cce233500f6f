// The two ways in which decoded samples leave wasm memory.

import type { PlaneCopier } from '../core/codec.js';
import type { Planes } from './planes.js';

export const copyToNewPlane: PlaneCopier = (samples) => samples.slice();

/**
 * Returns a copier whose arrays are overwritten by its next use. For a caller that copies them at once, this saves
 * allocating and collecting an array for each chunk.
 */
export function reusingCopier(): PlaneCopier {
  const planes: Planes = [];
  return (samples, channel) => {
    if (!(planes[channel]?.length >= samples.length)) planes[channel] = new Float32Array(samples.length);
    planes[channel].set(samples);
    return planes[channel].subarray(0, samples.length);
  };
}
