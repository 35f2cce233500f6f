// What FLAC and ALAC share as the pipeline sees them: the choice of a precision, and the timing of packets.

import { CodecError } from '../../bindings/error.js';
import type { Heap } from '../../bindings/heap.js';
import type { LosslessEncoderExports } from '../../bindings/lossless-encoder.js';
import { warnOnConsole } from '../../bindings/options.js';
import type { AudioFormat, Conversion, PacketEncoder } from '../core/codec.js';
import type { Packet } from '../core/packet.js';
import type { Warn } from '../core/warnings.js';
import { inChunks } from '../pcm/planes.js';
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

export function losslessPacketEncoder(
  codec: string,
  encoder: LosslessEncoder & { readonly description: Uint8Array },
  channelMask: number,
): PacketEncoder {
  const { sampleRate, channels, frameSize } = encoder;
  const description = encoder.description.slice();
  let [position, taken] = [0, 0];
  function timed(data: Uint8Array): Packet {
    const duration = Math.min(frameSize, taken - position);
    position += duration;
    return { data, position: position - duration, duration };
  }
  return {
    config: { codec, sampleRate, channels, description },
    input: { sampleRate, channels, channelMask },
    vendor: 'Timbrel',
    encode(planes) {
      taken += planes[0].length;
      return encoder.push(planes).map(timed);
    },
    end() {
      const packets = encoder.flush().map(timed);
      description.set(encoder.description);
      return packets;
    },
    dispose: () => encoder.dispose(),
  };
}
