// How the lossless decoders lay out their channels in wasm memory.

import type { Heap } from '../../bindings/heap.js';
import type { Planes } from '../pcm/planes.js';

/**
 * The floats from one channel to the next. The kernels write whole vectors, and channels that lay a power of two apart
 * would compete for the same cache lines.
 */
export function strideFor(frames: number): number {
  return frames + 80;
}

export function copyPlanes(heap: Heap, address: number, channels: number, frames: number): Planes {
  return Array.from({ length: channels }, (_, channel) =>
    heap.copyFloats(address + 4 * strideFor(frames) * channel, frames),
  );
}
