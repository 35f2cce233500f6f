// What Opus in Ogg and Opus in WebM share: from a header and packets to planes in WAV order.

import { CodecError } from '../../../../bindings/error.js';
import { borrowHandle, type Handle } from '../../../../bindings/opus/c-handle.js';
import { isAmbisonic } from '../../../../bindings/opus/layout.js';
import { packetSamples } from '../../../../bindings/opus/packet.js';
import { fromAmbisonics } from '../../../codecs/opus/ambisonics.js';
import { OpusDecoder } from '../../../codecs/opus/decoder.js';
import { type MixMatrix, mix } from '../../../codecs/pcm/mixer.js';
import { newPlanes, type Planes } from '../../../codecs/pcm/planes.js';
import { hasText, viewOf } from '../../../containers/bytes.js';
import { type Comments, readComments, toMetadata } from '../../../containers/comments.js';
import { afterGain, parseGain } from '../../../containers/gain-tags.js';
import type { Metadata } from '../../../containers/metadata.js';
import { type OpusHeader, readOpusHead } from '../../../containers/opus-head.js';
import { usualMask, vorbisPlaces } from '../../../containers/speakers.js';
import type { Warn } from '../../../containers/warnings.js';
import type { DecodeOptions } from '../../format.js';
import type { OggAudioFormat, OggDecoder } from '../ogg/codec.js';

/** RFC 7845 asks for 80 ms. The decoder's state is within a 16-bit step of the true one much later. */
const PRE_ROLL = 24000;

/** In decibels, for the `gain` option. */
function playbackGain(
  { gainDb = 0 }: OpusHeader,
  { tags }: Metadata,
  mode: DecodeOptions['gain'] = 'header',
): number {
  const tag = tags.find(
    ([name, value]) =>
      name.toUpperCase() === `R128_${mode.toUpperCase()}_GAIN` && parseGain(value) !== undefined,
  );
  return mode === 'none' ? 0 : gainDb + (tag && mode !== 'header' ? Number(tag[1]) / 256 : 0);
}

/** The R128 tags go with the audio as it is given, so that they stay true when it is encoded again. */
export function opusFormat(
  header: OpusHeader,
  metadata: Metadata,
  gain: DecodeOptions['gain'],
): OggAudioFormat {
  const { channels, mappingFamily, preSkip, sampleRate, gainDb = 0, streams, coupledStreams } = header;
  return {
    sampleRate: 48000,
    channels,
    channelMask: mappingFamily <= 1 ? usualMask(channels) : 0,
    preSkip,
    preRoll: PRE_ROLL,
    facts: {
      metadata: {
        ...metadata,
        tags: afterGain(metadata.tags, playbackGain(header, metadata, gain) - gainDb),
      },
      toSpeakers: isAmbisonic(mappingFamily, channels) ? (to) => fromAmbisonics(channels, to) : undefined,
      originalRate: sampleRate,
      details: { originalSampleRate: sampleRate, preSkip, gainDb, mappingFamily, streams, coupledStreams },
    },
  };
}

/** It may have more or fewer inputs than outputs (RFC 8486, section 3.2), which libopus does not allow for. */
function demixingOf({ channels, streams, coupledStreams }: OpusHeader, bytes: Uint8Array): MixMatrix {
  const view = viewOf(bytes);
  return Array.from({ length: channels }, (_, row) =>
    Array.from(
      { length: streams + coupledStreams },
      (_, column) => view.getInt16(2 * (column * channels + row), true) / 32768,
    ),
  );
}

/** The decoder is made on first use and freed by `reset`, so that the links of a long chain cost little. */
export class OpusStream implements OggDecoder {
  header!: OpusHeader;
  comments: Comments = { vendor: '', comments: [] };
  metadata!: Metadata;
  /** Decibels to add, and the gain to start from. Both may change at any time. */
  extraGainDb = 0;
  gainMode: DecodeOptions['gain'];
  /** Whether one stream too gets the multistream decoder, which is a little slower. */
  protected readonly multistream: boolean = false;
  readonly #warn: Warn;
  #decoder: OpusDecoder | undefined;
  #demixing: MixMatrix | undefined;
  #gain: [DecodeOptions['gain'], number] | undefined;

  constructor(warn: Warn, gainMode: DecodeOptions['gain']) {
    this.#warn = warn;
    this.gainMode = gainMode;
  }

  readHeader(packet: Uint8Array): OggAudioFormat | undefined {
    if (!this.header) {
      this.header = readOpusHead(packet);
      return undefined;
    }
    const comments = hasText(packet, 0, 'OpusTags') ? readComments(packet.subarray(8)) : undefined;
    if (!comments?.whole) this.#warn('The tags are damaged. Those that could be read are given.');
    this.comments = comments ?? this.comments;
    this.metadata = toMetadata(this.comments);
    return opusFormat(this.header, this.metadata, this.gainMode);
  }

  countFrames(packets: readonly Uint8Array[]): number {
    return packets.reduce((sum, packet) => sum + packetSamples(packet), 0);
  }

  decode(packet: Uint8Array): Planes {
    const frames = packetSamples(packet);
    if (frames > 0) {
      try {
        return this.run(packet, frames);
      } catch (error) {
        if (!(error instanceof CodecError && error.code === 'invalid-data')) throw error;
      }
    }
    this.#warn('Damaged Opus packets were concealed.');
    return this.conceal(frames);
  }

  conceal(frames: number): Planes {
    if (frames === 0) return newPlanes(this.header.channels, 0);
    return this.run(null, 120 * Math.ceil(frames / 120)).map((plane) => plane.subarray(0, frames));
  }

  reset(): void {
    this.#decoder?.dispose();
    this.#decoder = undefined;
  }

  /** Its channels are in the stream's order, and in family 3 still mixed. It applies the gain. */
  get decoder(): OpusDecoder {
    const { header } = this;
    if (!this.#decoder) {
      const { streams, coupledStreams } = header;
      const mapping = header.mapping ?? Uint8Array.from({ length: streams + coupledStreams }, (_, i) => i);
      const mappingFamily = header.mappingFamily === 0 && !this.multistream ? 0 : 255;
      const layout = { channels: mapping.length, mappingFamily, streams, coupledStreams, mapping };
      this.#decoder = new OpusDecoder({ sampleRate: 48000, ...layout });
    }
    if (!this.#gain || this.#gain[0] !== this.gainMode)
      this.#gain = [this.gainMode, playbackGain(header, this.metadata, this.gainMode)];
    const gainDb = Math.min(Math.max(this.#gain[1] + this.extraGainDb, -128), 32767 / 256);
    if (gainDb !== this.#decoder.gainDb) this.#decoder.gainDb = gainDb;
    return this.#decoder;
  }

  /** The decoder, as the multistream functions take it. */
  protected get handle(): Handle {
    const { opusState, config } = this.decoder;
    return borrowHandle('decoder', opusState, config);
  }

  /** Decodes or conceals, for `frames` samples. A subclass can watch or replace this step. */
  protected run(packet: Uint8Array | null, frames: number): Planes {
    const { decoder } = this;
    const planes = newPlanes(decoder.channels, frames);
    decoder.decodeInto(packet, planes, packet ? undefined : { frames });
    return this.toOutput(planes);
  }

  /** From the decoder's channels to the file's, in WAV order. */
  protected toOutput(planes: Planes): Planes {
    const { mappingFamily, demixingMatrix } = this.header;
    if (mappingFamily === 1) return vorbisPlaces(planes.length).map((place) => planes[place]);
    if (!demixingMatrix) return planes;
    this.#demixing ??= demixingOf(this.header, demixingMatrix);
    return mix(planes, this.#demixing);
  }
}
