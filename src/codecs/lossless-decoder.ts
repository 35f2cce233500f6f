import type { Block } from '../../bindings/block.js';
import type { BytesLike } from '../../bindings/typed-arrays.js';
import type { PcmFormat } from '../pcm/pcm-layout.js';
import { checkPacket, type DecodeFrameOptions, Decoder } from './decoder.js';
import { strideFor } from './lossless-planes.js';

/** @internal What a stream's description says. */
export interface LosslessFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly channelMask: number;
  readonly bits: number;
  readonly maxFrameSize: number;
}

/** The decoder of a codec whose packets do not depend on each other. A lost or damaged packet gives silence. */
export abstract class LosslessDecoder extends Decoder {
  /** The bits of the stored samples. */
  readonly bits: number;
  /** The speakers, as in WAV. The channels are in the order of these bits. */
  readonly channelMask: number;
  /** The most samples of each channel that a packet gives. */
  readonly maxFrameSize: number;
  /** Where the loaded packet is, and its bytes. */
  #address = 0;
  #length = 0;

  /** @internal */
  protected constructor(state: Block, format: LosslessFormat, pcmFormat: PcmFormat | undefined) {
    super(state, format.sampleRate, format.channels, pcmFormat);
    this.bits = format.bits;
    this.channelMask = format.channelMask;
    this.maxFrameSize = format.maxFrameSize;
  }

  /** @internal Returns the samples of each channel in a packet, and throws if it is none of this stream. */
  protected abstract readHeader(packet: Uint8Array): number;
  /** @internal Decodes to floats, with `stride` of them from one channel to the next. Returns false for damage. */
  protected abstract decodePlanes(
    packet: number,
    length: number,
    frames: number,
    planes: number,
    stride: number,
  ): boolean;

  /** @internal */
  protected loadPacket(data: BytesLike | null, options: DecodeFrameOptions | undefined): number {
    const { heap } = this.state;
    const packet = checkPacket(data);
    this.#length = packet.length;
    if (packet.length === 0) return this.checkLoss(options?.frames ?? this.maxFrameSize);
    const frames = this.readHeader(packet);
    this.#address = heap.packets.reserve(packet.length);
    heap.put(packet, this.#address);
    return frames;
  }

  /** @internal */
  protected decodePacket(frames: number): boolean {
    const { heap } = this.state;
    const { layout, channels } = this;
    const stride = strideFor(frames);
    const planes = heap.work.reserve(4 * stride * channels);
    const isGood = this.#length > 0 && this.decodePlanes(this.#address, this.#length, frames, planes, stride);
    if (!isGood) heap.HEAPU8.fill(0, planes, planes + 4 * stride * channels);
    for (let channel = 0; channel < channels; channel++) {
      const target = layout.address + channel * layout.channelStep;
      heap.wasm.writePcm(layout.format, planes + 4 * stride * channel, 1, frames, target, layout.stride);
    }
    return !isGood;
  }

  /** @internal */
  protected resetState(): void {}
}
