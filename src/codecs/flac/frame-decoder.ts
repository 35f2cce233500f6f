import { Block } from '../../../bindings/block.js';
import { type FlacExports, flacHeap } from '../../../bindings/flac.js';
import type { Planes } from '../../pcm/planes.js';
import type { FrameHeader, StreamInfo } from './head.js';

const MD5_BYTES = 96;

/** Decodes FLAC frames. Its memory holds the MD5 of those that followed each other from the start. */
export class FlacFrameDecoder extends Block<FlacExports> {
  readonly #info: StreamInfo;
  /** The samples that the MD5 is of so far. */
  #hashed = 0;
  /** That of a frame which differs from the stream's. */
  #otherRate: number | undefined;

  constructor(info: StreamInfo) {
    super(flacHeap(), MD5_BYTES);
    this.#info = info;
    this.heap.wasm.startMd5(this.address);
  }

  /** Returns undefined for a frame that is damaged. */
  decode(bytes: Uint8Array, header: FrameHeader): Planes | undefined {
    const { heap } = this;
    const { channels, bits, md5 } = this.#info;
    const { size } = header;
    const input = heap.packets.reserve(bytes.length);
    const samples = heap.samples.reserve(8 * size * channels);
    const output = heap.work.reserve(4 * size * channels);
    heap.put(bytes, input);
    const length = heap.wasm.decodeFrame(
      input,
      bytes.length,
      header.bytes,
      size,
      header.assignment,
      bits,
      samples,
    );
    if (length <= 0) return undefined;
    if (header.sampleRate !== this.#info.sampleRate) this.#otherRate = header.sampleRate;
    if (md5 && header.start === this.#hashed) {
      const width = Math.ceil(bits / 8);
      heap.wasm.toBytes(samples, size, channels, width, output);
      heap.wasm.addToMd5(this.address, output, size * channels * width);
      this.#hashed += size;
    }
    heap.wasm.toFloats(samples, size * channels, bits, output);
    return Array.from({ length: channels }, (_, channel) =>
      heap.copyFloats(output + 4 * channel * size, size),
    );
  }

  /** Warns if the rate changed, and if all samples up to `end` were decoded and their MD5 is not the stream's. */
  verify(end: number, warn: (message: string) => void): void {
    const { md5, sampleRate, length = end } = this.#info;
    if (this.#otherRate)
      warn(
        `Frames of ${this.#otherRate} Hz were taken as ${sampleRate} Hz, which the stream's header states.`,
      );
    if (!md5 || this.#hashed !== end || end !== length) return;
    this.#hashed = -1;
    this.heap.wasm.finishMd5(this.address);
    const matches = this.heap.copyBytes(this.address, 16).every((byte, i) => byte === md5[i]);
    if (!matches) warn("The samples do not match the stream's MD5 checksum.");
  }
}
