import { Block } from '../../bindings/block.js';
import { CodecError } from '../../bindings/error.js';
import type { Heap } from '../../bindings/heap.js';
import { F32, SAMPLE_BYTES } from '../../bindings/pcm-format.js';
import { type HeapArray, isBytes } from '../../bindings/typed-arrays.js';
import type { Pcm, PcmLayout } from './pcm-layout.js';

/** Gathers PCM of any length and format into whole frames of interleaved floats, which lose nothing. */
export class FrameBuffer extends Block {
  /** The samples of all channels that wait for the rest of their frame. */
  length = 0;
  /** Whether the frame is made of 16-bit integers alone. */
  shorts = true;
  readonly capacity: number;
  readonly #channels: number;
  /** The start of a sample that a chunk of bytes ended in. */
  #splitSample: Uint8Array | undefined;

  constructor(heap: Heap, frameSize: number, channels: number) {
    super(heap, 4 * frameSize * channels + 16);
    this.capacity = frameSize * channels;
    this.#channels = channels;
  }

  get isEmpty(): boolean {
    return this.length === 0 && !this.#splitSample;
  }

  clear(): void {
    this.length = 0;
    this.#splitSample = undefined;
  }

  copyFrom(other: FrameBuffer): void {
    this.heap.HEAPU8.copyWithin(this.address, other.address, other.address + 4 * other.length);
    this.length = other.length;
    this.shorts = other.shorts;
    this.#splitSample = other.#splitSample;
  }

  /** Fills the rest of the frame with silence, and starts the next. */
  pad(): void {
    this.heap.HEAPF32.fill(0, (this.address >> 2) + this.length, (this.address >> 2) + this.capacity);
    this.clear();
  }

  /** The whole samples that appending `pcm` would add. `layout` has inspected it. */
  samplesWith(pcm: Pcm, { format, length }: PcmLayout): number {
    return isBytes(pcm)
      ? Math.floor((pcm.length + (this.#splitSample?.length ?? 0)) / SAMPLE_BYTES[format])
      : length;
  }

  /** Calls `onFrame` each time the buffer is full. `layout` has inspected `pcm`. */
  append(pcm: Pcm, { format, planar, shorts }: PcmLayout, onFrame: () => void): void {
    if (
      planar
        ? this.#splitSample || this.length % this.#channels
        : this.#splitSample && (pcm as HeapArray).BYTES_PER_ELEMENT > 1
    ) {
      throw new CodecError(
        'invalid-argument',
        'The last chunk ended partway through a sample. Go on in its format.',
      );
    }
    const array = planar ? undefined : this.#wholeSamples(pcm as HeapArray, format);
    const width = array ? SAMPLE_BYTES[format] / array.BYTES_PER_ELEMENT : 1;
    const total = array ? array.length / width : (pcm[0] as Float32Array).length * this.#channels;
    for (let done = 0; done < total; ) {
      const count = Math.min(total - done, this.capacity - this.length);
      const source = this.heap.samples.reserve(4 * count);
      const target = this.address + 4 * this.length;
      if (array) {
        this.heap.put(array.subarray(done * width, (done + count) * width), source);
        this.heap.wasm.readPcm(format, source, 1, count, target, 1);
      } else
        this.#interleave(
          pcm as readonly Float32Array[],
          done / this.#channels,
          count / this.#channels,
          source,
          target,
        );
      this.shorts = shorts && (this.shorts || this.length === 0);
      done += count;
      this.length = (this.length + count) % this.capacity;
      if (this.length === 0) onFrame();
    }
  }

  #interleave(
    planes: readonly Float32Array[],
    start: number,
    frames: number,
    scratch: number,
    target: number,
  ): void {
    planes.forEach((plane, channel) => {
      this.heap.put(plane.subarray(start, start + frames), scratch);
      this.heap.wasm.writePcm(F32, scratch, 1, frames, target + 4 * channel, planes.length);
    });
  }

  /** A stream of bytes may be cut inside a sample. That part waits for the next chunk. */
  #wholeSamples(chunk: HeapArray, format: number): HeapArray {
    if (chunk.BYTES_PER_ELEMENT > 1) return chunk;
    let bytes = chunk as Uint8Array;
    if (this.#splitSample) {
      bytes = new Uint8Array(this.#splitSample.length + chunk.length);
      bytes.set(this.#splitSample);
      bytes.set(chunk, this.#splitSample.length);
    }
    const end = bytes.length - (bytes.length % SAMPLE_BYTES[format]);
    this.#splitSample = end < bytes.length ? Uint8Array.from(bytes.subarray(end)) : undefined;
    return bytes.subarray(0, end);
  }
}
