import { FlacState } from '../../../bindings/flac/decoder.js';
import type { PacketDecoder } from '../../core/codec.js';
import type { Packet } from '../../core/packet.js';
import { timeOf, type Warn } from '../../core/warnings.js';
import type { Planes } from '../../pcm/planes.js';
import { copyPlanes, strideFor } from '../lossless-planes.js';
import { type FrameHeader, readFrameHeader, type StreamInfo } from './head.js';

/** Decodes the frames of a file, and compares the MD5 of those that followed each other from the start. */
export class FlacPacketDecoder implements PacketDecoder {
  readonly #state = new FlacState();
  readonly #info: StreamInfo;
  readonly #warn: Warn;
  /** The samples that the MD5 is of so far, and the position after the last frame. */
  #hashed = 0;
  #end = 0;
  /** The rate of a frame that differs from the stream's. */
  #otherRate: number | undefined;

  constructor(info: StreamInfo, warn: Warn) {
    this.#info = info;
    this.#warn = warn;
  }

  decode(packets: readonly Packet[]): Planes {
    const { heap } = this.#state;
    const { channels, sampleRate } = this.#info;
    const headers = packets.map(({ data }) => readFrameHeader(data, this.#info));
    const frames = headers.reduce((sum, header) => sum + (header?.size ?? 0), 0);
    const stride = strideFor(frames);
    const output = heap.samples.reserve(4 * stride * channels);
    let target = output;
    for (const [i, { data, position }] of packets.entries()) {
      const header = headers[i];
      const isGood = header && this.#decodeFrame(data, header, target, stride);
      // Some muxers end a stream with an empty packet.
      if (!isGood && data.length > 0) this.#warn(`The file is damaged at ${timeOf(position, sampleRate)}.`);
      target += 4 * (header?.size ?? 0);
    }
    return copyPlanes(heap, output, channels, frames);
  }

  /** Warns if the rate changed, and if all samples were decoded and their MD5 is not the stream's. */
  finish(): void {
    const { heap, address } = this.#state;
    const { md5, sampleRate, length = this.#end } = this.#info;
    if (this.#otherRate)
      this.#warn(
        `Frames of ${this.#otherRate} Hz were taken as ${sampleRate} Hz, which the stream's header states.`,
      );
    if (!md5 || this.#hashed !== this.#end || this.#end !== length) return;
    this.#hashed = -1;
    heap.wasm.finishMd5(address);
    const matches = heap.copyBytes(address, 16).every((byte, i) => byte === md5[i]);
    if (!matches) this.#warn("The samples do not match the stream's MD5 checksum.");
  }

  dispose(): void {
    this.#state.dispose();
  }

  /** Returns false for a frame that is damaged, which is silent. */
  #decodeFrame(data: Uint8Array, header: FrameHeader, target: number, stride: number): boolean {
    const { heap, address } = this.#state;
    const { channels, bits, md5, sampleRate } = this.#info;
    const { start, size, assignment } = header;
    const input = heap.packets.reserve(data.length);
    heap.put(data, input);
    this.#end = start + size;
    if (!heap.wasm.decodeFrame(input, data.length, header.bytes, size, assignment, bits, target, stride)) {
      for (let plane = target; plane < target + 4 * stride * channels; plane += 4 * stride)
        heap.HEAPU8.fill(0, plane, plane + 4 * size);
      return false;
    }
    if (header.sampleRate !== sampleRate) this.#otherRate = header.sampleRate;
    if (md5 && start === this.#hashed) {
      heap.wasm.hashSamples(address, target, stride, channels, size, Math.ceil(bits / 8));
      this.#hashed += size;
    }
    this.#state.toFloats(target, stride, channels, size, bits);
    return true;
  }
}
