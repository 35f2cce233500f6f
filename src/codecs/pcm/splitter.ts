import { CodecError } from '../../../bindings/error.js';
import { pcmHeap } from '../../../bindings/pcm.js';
import { F32 } from '../../../bindings/pcm-format.js';
import { FrameBuffer } from '../frame-buffer.js';
import { type Pcm, type PcmFormat, PcmLayout } from '../pcm-layout.js';
import { chunkFrames, inChunks, type Planes } from './planes.js';

/** Turns PCM of any shape into chunks of planes. Interleaved PCM may be cut anywhere: the rest is kept. */
export class PlaneSplitter extends FrameBuffer {
  readonly #channels: number;
  readonly #layout: PcmLayout;

  constructor(channels: number, pcmFormat?: PcmFormat) {
    super(pcmHeap(), chunkFrames(channels), channels);
    this.#channels = channels;
    this.#layout = new PcmLayout(this.heap, channels, pcmFormat);
  }

  /** The chunks may alias planar input. */
  split(pcm: Pcm): (readonly Float32Array[])[] {
    const channels = this.#channels;
    this.#layout.inspect('The PCM', pcm);
    if (this.#layout.planar && this.isEmpty) return inChunks(pcm as readonly Float32Array[]);
    const chunks: Planes[] = [];
    this.append(pcm, this.#layout, () => chunks.push(this.#take(this.capacity / channels)));
    const whole = this.length - (this.length % channels);
    if (whole > 0) chunks.push(this.#take(whole / channels));
    this.heap.HEAPU8.copyWithin(this.address, this.address + 4 * whole, this.address + 4 * this.length);
    this.length -= whole;
    return chunks;
  }

  checkWhole(): void {
    if (this.isEmpty) return;
    throw new CodecError(
      'invalid-argument',
      `The PCM ends partway through a sample of its ${this.#channels} channels. Pass the rest first.`,
    );
  }

  #take(frames: number): Planes {
    const { heap } = this;
    const plane = heap.work.reserve(4 * frames);
    return Array.from({ length: this.#channels }, (_, channel) => {
      heap.wasm.readPcm(F32, this.address + 4 * channel, this.#channels, frames, plane, 1);
      return heap.copyFloats(plane, frames);
    });
  }
}
