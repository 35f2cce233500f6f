import { CodecError } from '../../bindings/error.js';
import { pcmHeap } from '../../bindings/pcm.js';
import { F32 } from '../../bindings/pcm-format.js';
import { FrameBuffer } from './frame-buffer.js';
import { type Pcm, type PcmFormat, PcmLayout } from './pcm-layout.js';
import { chunkFrames, inChunks, newPlanes, type Planes } from './planes.js';

/** Turns PCM of any shape into chunks of planes. Interleaved PCM may be cut anywhere: the rest is kept. */
export class PlaneSplitter extends FrameBuffer {
  readonly #planes: Planes;
  readonly #layout: PcmLayout;

  constructor(channels: number, pcmFormat?: PcmFormat) {
    super(pcmHeap(), chunkFrames(channels), channels);
    this.#planes = newPlanes(channels, chunkFrames(channels));
    this.#layout = new PcmLayout(this.heap, channels, pcmFormat);
  }

  /** The whole samples of each channel that `pcm` would give. */
  framesOf(pcm: Pcm): number {
    this.#layout.inspect('The PCM', pcm);
    return Math.floor((this.length + this.samplesWith(pcm, this.#layout)) / this.#planes.length);
  }

  /** A chunk is good only until `use` returns. */
  split(pcm: Pcm, use: (planes: readonly Float32Array[]) => void): void {
    const channels = this.#planes.length;
    this.#layout.inspect('The PCM', pcm);
    if (this.#layout.planar && this.isEmpty) {
      for (const planes of inChunks(pcm as readonly Float32Array[])) use(planes);
      return;
    }
    this.append(pcm, this.#layout, () => use(this.#take(this.capacity / channels)));
    const whole = this.length - (this.length % channels);
    const planes = this.#take(whole / channels);
    this.heap.HEAPU8.copyWithin(this.address, this.address + 4 * whole, this.address + 4 * this.length);
    this.length -= whole;
    if (whole > 0) use(planes);
  }

  checkWhole(): void {
    if (this.isEmpty) return;
    throw new CodecError(
      'invalid-argument',
      `The PCM ends partway through a sample of its ${this.#planes.length} channels. Pass the rest first.`,
    );
  }

  #take(frames: number): Planes {
    const { heap } = this;
    const scratch = heap.work.reserve(4 * frames);
    return this.#planes.map((plane, channel, { length }) => {
      heap.wasm.readPcm(F32, this.address + 4 * channel, length, frames, scratch, 1);
      heap.take(scratch, frames, plane);
      return plane.subarray(0, frames);
    });
  }
}
