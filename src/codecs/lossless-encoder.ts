import { Block } from '../../bindings/block.js';
import { checkBoolean, checkInteger } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import type { Heap } from '../../bindings/heap.js';
import { FRAME_SIZE, type LosslessEncoderExports } from '../../bindings/lossless-encoder.js';
import { ditherSeeds } from '../pcm/dither-seeds.js';
import type { CodecOptions } from './codec.js';
import { checkCapacity, Encoder } from './encoder.js';
import { strideFor } from './lossless-planes.js';

export interface LosslessEncoderOptions extends CodecOptions {
  /** Adds triangular noise before rounding to `bits`, except to frames that need no rounding. Off by default. */
  readonly dither?: boolean;
}

/** @internal What a codec has settled before its memory is taken. */
export interface LosslessSetup {
  readonly heap: Heap<LosslessEncoderExports>;
  readonly maxSampleRate: number;
  readonly bits: number;
  /** The bytes that the codec keeps at `codecState`. */
  readonly stateBytes: number;
}

export const MAX_LOSSLESS_CHANNELS = 8;
const SEED_BYTES = 16;
/** More than all the headers of a packet take. */
const HEADER_BYTES = 64;

/** The encoder of a codec whose packets do not depend on each other, and whose last packet is as short as the audio. */
export abstract class LosslessEncoder extends Encoder {
  readonly frameSize: number = FRAME_SIZE;
  readonly delay: number = 0;
  readonly maxPacketBytes: number;
  /** The bits of the stored samples. */
  readonly bits: number;
  /** @internal The samples of each channel in the stream's packets so far. */
  protected encodedFrames = 0;
  #encodedBytes = 0;
  readonly #heap: Heap<LosslessEncoderExports>;
  /** Undefined for no dither. */
  readonly #seeds: Int32Array | undefined;

  /** @internal */
  protected constructor(
    options: LosslessEncoderOptions,
    { heap, maxSampleRate, bits, stateBytes }: LosslessSetup,
  ) {
    const sampleRate = checkInteger('sampleRate', options.sampleRate, 1, maxSampleRate);
    const channels = checkInteger('channels', options.channels ?? 1, 1, MAX_LOSSLESS_CHANNELS);
    const dithers = checkBoolean('dither', options.dither ?? false);
    super(new Block(heap, SEED_BYTES + stateBytes), sampleRate, channels, options.pcmFormat);
    this.bits = bits;
    // A side channel has one more bit, and the choice of a coding rests on an estimate that may be half a bit too low.
    this.maxPacketBytes = HEADER_BYTES + (channels * FRAME_SIZE * (bits + 2)) / 8;
    this.#heap = heap;
    this.#seeds = dithers ? ditherSeeds() : undefined;
    this.#seed();
  }

  /** The mean of the stream's packets so far, or 0 before the first. It follows from the audio, and cannot be set. */
  get bitrate(): number {
    return this.encodedFrames && Math.round((8 * this.#encodedBytes * this.sampleRate) / this.encodedFrames);
  }

  set bitrate(_: number) {
    throw new CodecError(
      'invalid-argument',
      'The bitrate of a lossless codec follows from the audio, and cannot be set.',
    );
  }

  /** @internal */
  protected get codecState(): number {
    return this.state.address + SEED_BYTES;
  }

  /** @internal Encodes integers, with `stride` of them from one channel to the next, and returns the packet's length. */
  protected abstract encodePlanes(planes: number, stride: number, size: number, packet: number): number;
  /** @internal Is told of a packet that has become part of the stream. */
  protected onPacket?(planes: number, stride: number, size: number, length: number): void;

  /** @internal */
  protected encodeFrame(output: number, capacity: number, size: number = FRAME_SIZE): number {
    const { layout, channels, bits } = this;
    const heap = this.#heap;
    const { wasm } = heap;
    const stride = strideFor(FRAME_SIZE);
    // The kernels use room after the packet, for its checksum or for an attempt that they give up.
    const planes = heap.work.reserve(4 * stride * channels + 4 * this.maxPacketBytes);
    const packet = planes + 4 * stride * channels;
    for (let channel = 0, plane = planes; channel < channels; channel++, plane += 4 * stride) {
      wasm.readPcm(
        layout.format,
        layout.address + channel * layout.channelStep,
        layout.stride,
        size,
        plane,
        1,
      );
      if (this.#seeds) wasm.dither(plane, size, 1 << (bits - 1), this.state.address);
      wasm.roundSamples(plane, size, bits);
    }
    const length = this.encodePlanes(planes, stride, size, packet);
    checkCapacity(capacity, length);
    heap.HEAPU8.copyWithin(output, packet, packet + length);
    this.onPacket?.(planes, stride, size, length);
    this.encodedFrames += size;
    this.#encodedBytes += length;
    return length;
  }

  /** @internal */
  protected resetState(): void {
    this.encodedFrames = this.#encodedBytes = 0;
    this.#seed();
  }

  #seed(): void {
    if (this.#seeds) this.#heap.put(this.#seeds, this.state.address);
  }
}
