// What FLAC and ALAC share as the pipeline sees them: the choice of a precision, and the timing of packets.

import { CodecError } from '../../bindings/error.js';
import type { Heap } from '../../bindings/heap.js';
import type { LosslessEncoderExports } from '../../bindings/lossless-encoder.js';
import { warnOnConsole } from '../../bindings/options.js';
import type { AudioFormat, Conversion, PacketEncoder } from '../core/codec.js';
import type { TagList } from '../core/metadata.js';
import type { CodecConfig, Packet } from '../core/packet.js';
import type { Warn } from '../core/warnings.js';
import { inChunks, newPlanes, slicePlanes } from '../pcm/planes.js';
import { type LosslessEncoder, MAX_LOSSLESS_CHANNELS } from './lossless-encoder.js';

export interface LosslessFileOptions extends Conversion {
  readonly bits?: number | 'f32';
  readonly dither?: boolean;
  readonly onWarning?: Warn;
}

const MAX_BITS = 24;

/** Returns the bits of the integers that the floats were made from, if they show any up to 24. */
function bitsOfPlanes(
  heap: Heap<LosslessEncoderExports>,
  planes: readonly Float32Array[],
): number | undefined {
  const pieces = inChunks(planes).flat();
  return [16, MAX_BITS].find((bits) =>
    pieces.every((piece) => {
      const samples = heap.samples.reserve(4 * piece.length);
      heap.put(piece, samples);
      return heap.wasm.fitsBits(samples, piece.length, bits);
    }),
  );
}

/** The bits that keep a source whole, as far as 24 do. Audio that never was integers gets 16, as it does in PCM. */
export function bitsToKeep(
  title: string,
  heap: Heap<LosslessEncoderExports>,
  { lossless, bits = 16, planes }: AudioFormat,
  { onWarning = warnOnConsole }: LosslessFileOptions,
): number {
  if (!lossless) return (planes && bitsOfPlanes(heap, planes)) ?? 16;
  if (bits !== 'f32' && bits <= MAX_BITS) return bits;
  const samples = bits === 'f32' ? 'float samples' : `samples of ${bits} bits`;
  onWarning(`The audio has ${samples}, which were rounded to ${MAX_BITS} bits for ${title}.`);
  return MAX_BITS;
}

export function checkLosslessChannels(title: string, source: AudioFormat, options: Conversion): number {
  const { channels = source.channels } = options;
  if (channels <= MAX_LOSSLESS_CHANNELS) return channels;
  throw new CodecError(
    'invalid-argument',
    `${title} holds up to ${MAX_LOSSLESS_CHANNELS} channels, not ${channels}. Mix them with the channels option, or write WAV or CAF.`,
  );
}

type DescribedEncoder = LosslessEncoder & { readonly description: Uint8Array };

export class LosslessPacketEncoder implements PacketEncoder {
  readonly config: CodecConfig & { readonly description: Uint8Array };
  readonly input: PacketEncoder['input'];
  readonly vendor: string = 'Timbrel';
  readonly tags: TagList;
  readonly #encoder: DescribedEncoder;
  /** The position of the next packet, the samples so far, and where the links that are still to end do so. */
  #position = 0;
  #taken = 0;
  readonly #cuts: number[] = [];

  constructor(codec: string, encoder: DescribedEncoder, channelMask: number, tags: TagList = []) {
    const { sampleRate, channels } = encoder;
    this.config = { codec, sampleRate, channels, description: encoder.description.slice() };
    this.input = { sampleRate, channels, channelMask };
    this.tags = tags;
    this.#encoder = encoder;
  }

  encode(planes: readonly Float32Array[]): Packet[] {
    const count = (this.#cuts[0] ?? Number.POSITIVE_INFINITY) - this.#taken;
    if (count > planes[0].length) return this.#push(planes);
    this.#cuts.shift();
    return [
      ...this.#push(slicePlanes(planes, 0, count)),
      this.#finishLink(),
      ...this.encode(slicePlanes(planes, count)),
    ];
  }

  endLink(pending: number): Packet[] {
    this.#cuts.push(this.#taken + Math.round(pending));
    return this.encode(newPlanes(this.input.channels, 0));
  }

  end(): Packet[] {
    const packets = this.#encoder.flush().map((data) => this.#timed(data));
    this.config.description.set(this.#encoder.description);
    return packets;
  }

  dispose(): void {
    this.#encoder.dispose();
  }

  #push(planes: readonly Float32Array[]): Packet[] {
    this.#taken += planes[0].length;
    return this.#encoder.push(planes).map((data) => this.#timed(data));
  }

  /** A link that ends with a whole frame has given all its packets already, so an empty one marks its end. */
  #finishLink(): Packet {
    const [data = new Uint8Array(0)] = this.#encoder.flush();
    return { ...this.#timed(data), last: true };
  }

  #timed(data: Uint8Array): Packet {
    const position = this.#position;
    this.#position = Math.min(position + this.#encoder.frameSize, this.#taken);
    return { data, position, duration: this.#position - position };
  }
}
