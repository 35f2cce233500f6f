import { encoderHeap } from '../../../bindings/opus/encoders.js';
import { joinPlanes, newPlanes, type Planes, slicePlanes } from '../../pcm/planes.js';

const KNOWN = 1024;

/** Remembers the last samples of a stream, to let it ring out after its end. */
export class Tail {
  #planes: Planes;

  constructor(channels: number) {
    this.#planes = newPlanes(channels, 0);
  }

  add(planes: readonly Float32Array[]): void {
    this.#planes = slicePlanes(
      joinPlanes([this.#planes, slicePlanes(planes, -KNOWN)], planes.length),
      -KNOWN,
    );
  }

  extrapolate(frames: number): Planes {
    const heap = encoderHeap();
    const samples = heap.samples.reserve(4 * (KNOWN + frames));
    const scratch = heap.packets.reserve(4 * KNOWN);
    return this.#planes.map((plane) => {
      heap.put(plane, samples);
      heap.wasm.extrapolate(samples, plane.length, frames, scratch);
      return heap.copyFloats(samples + 4 * plane.length, frames);
    });
  }
}
