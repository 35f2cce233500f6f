import type { ExtrapolatorExports, Heap } from '../../bindings/heap.js';
import { joinPlanes, newPlanes, type Planes, slicePlanes } from '../pcm/planes.js';

/** The samples from which the next ones are predicted. */
export const KNOWN_FRAMES = 1024;

/** Gives the heap of the encoder's module. */
export type ExtrapolatorHeap = () => Heap<ExtrapolatorExports>;

/** Remembers the last samples of a stream, to let it ring out after its end. */
export class Tail {
  readonly #heap: ExtrapolatorHeap;
  #planes: Planes;

  constructor(channels: number, heap: ExtrapolatorHeap) {
    this.#heap = heap;
    this.#planes = newPlanes(channels, 0);
  }

  add(planes: readonly Float32Array[]): void {
    this.#planes = slicePlanes(
      joinPlanes([this.#planes, slicePlanes(planes, -KNOWN_FRAMES)], planes.length),
      -KNOWN_FRAMES,
    );
  }

  extrapolate(frames: number): Planes {
    const heap = this.#heap();
    const samples = heap.samples.reserve(4 * (KNOWN_FRAMES + frames));
    const scratch = heap.packets.reserve(4 * KNOWN_FRAMES);
    return this.#planes.map((plane) => {
      heap.put(plane, samples);
      heap.wasm.extrapolate(samples, plane.length, frames, scratch);
      return heap.copyFloats(samples + 4 * plane.length, frames);
    });
  }
}
