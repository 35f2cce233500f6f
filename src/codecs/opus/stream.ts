// Opus as the pipeline sees it: from an OpusHead and packets to samples in WAV order.

import { CodecError } from '../../../bindings/error.js';
import { borrowHandle, type Handle } from '../../../bindings/opus/c-handle.js';
import { isAmbisonic } from '../../../bindings/opus/layout.js';
import { packetSamples } from '../../../bindings/opus/packet.js';
import { viewOf } from '../../core/bytes.js';
import type { CodecStream, PacketDecoder, StreamContext } from '../../core/codec.js';
import type { Metadata } from '../../core/metadata.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import type { Warn } from '../../core/warnings.js';
import { afterGain, parseGain } from '../../metadata/gain-tags.js';
import { type MixMatrix, mix } from '../../pcm/channel-mixer.js';
import { newPlanes, type Planes, slicePlanes } from '../../pcm/planes.js';
import { usualMask, vorbisPlaces } from '../../pcm/speakers.js';
import { fromAmbisonics } from './ambisonics.js';
import { OpusDecoder } from './decoder.js';
import { type OpusHeader, opusHeaderOf, writeOpusHead } from './head.js';

/** RFC 7845 asks for 80 ms. CELT is within a 16-bit step only after this long, and SILK's rounding may never agree. */
const PRE_ROLL = 24000;
/** The shortest frame, 2.5 ms. */
const GRID = 120;

export type GainMode = StreamContext['options']['gain'];

/** The decibels that a player applies, for the `gain` option. */
function playbackGain({ gainDb = 0 }: OpusHeader, { tags }: Metadata, mode: GainMode = 'header'): number {
  const tag = tags.find(
    ([name, value]) =>
      name.toUpperCase() === `R128_${mode.toUpperCase()}_GAIN` && parseGain(value) !== undefined,
  );
  return mode === 'none' ? 0 : gainDb + (tag && mode !== 'header' ? Number(tag[1]) / 256 : 0);
}

/** The matrix may have more or fewer inputs than outputs (RFC 8486, section 3.2), which libopus does not allow for. */
function demixingOf({ channels, streams, coupledStreams }: OpusHeader, bytes: Uint8Array): MixMatrix {
  const view = viewOf(bytes);
  return Array.from({ length: channels }, (_, row) =>
    Array.from(
      { length: streams + coupledStreams },
      (_, column) => view.getInt16(2 * (column * channels + row), true) / 32768,
    ),
  );
}

/** What a decoder of packets is made from. */
export interface OpusSetup {
  readonly header: OpusHeader;
  readonly metadata: Metadata;
  readonly warn: Warn;
}

export class OpusPacketDecoder implements PacketDecoder {
  /** The decoder's channels are in the stream's order, and in family 3 still mixed. It applies the gain. */
  protected readonly decoder: OpusDecoder;
  protected readonly setup: OpusSetup;
  readonly #demixing: MixMatrix | undefined;

  /** With `multistream`, a single stream gets the multistream decoder too, which is a little slower. */
  constructor(setup: OpusSetup, gain: GainMode, multistream = false) {
    const { header } = setup;
    const { streams, coupledStreams, demixingMatrix } = header;
    const mapping = header.mapping ?? Uint8Array.from({ length: streams + coupledStreams }, (_, i) => i);
    const mappingFamily = header.mappingFamily === 0 && !multistream ? 0 : 255;
    const layout = { channels: mapping.length, mappingFamily, streams, coupledStreams, mapping };
    this.decoder = new OpusDecoder({ sampleRate: 48000, ...layout });
    this.setup = setup;
    this.#demixing = demixingMatrix && demixingOf(header, demixingMatrix);
    this.setGain(gain, 0);
  }

  decode(packets: readonly Packet[]): Planes {
    const frames = packets.reduce((sum, { data }) => sum + packetSamples(data), 0);
    const planes = newPlanes(this.decoder.channels, frames);
    let at = 0;
    for (const packet of packets) {
      const start = at;
      at += packetSamples(packet.data);
      this.#decodeOrConceal(packet, packets.length === 1 ? planes : slicePlanes(planes, start, at));
    }
    return this.#toOutput(planes);
  }

  conceal(frames: number): Planes {
    const planes = newPlanes(this.decoder.channels, GRID * Math.ceil(frames / GRID));
    this.decodeInto(null, planes);
    return slicePlanes(this.#toOutput(planes), 0, frames);
  }

  dispose(): void {
    this.decoder.dispose();
  }

  protected setGain(mode: GainMode, extraDb: number): void {
    const gainDb = playbackGain(this.setup.header, this.setup.metadata, mode) + extraDb;
    this.decoder.gainDb = Math.min(Math.max(gainDb, -128), 32767 / 256);
  }

  /** The decoder, as the multistream functions take it. */
  protected get handle(): Handle {
    const { opusState, config } = this.decoder;
    return borrowHandle('decoder', opusState, config);
  }

  /** Fills the planes from one packet, or by concealment. A subclass can watch or replace this step. */
  protected decodeInto(packet: Packet | null, planes: Planes): void {
    this.decoder.decodeInto(packet?.data ?? null, planes, packet ? undefined : { frames: planes[0].length });
  }

  #decodeOrConceal(packet: Packet, planes: Planes): void {
    const hasAudio = planes[0].length > 0;
    try {
      if (hasAudio) {
        this.decodeInto(packet, planes);
        return;
      }
    } catch (error) {
      if (!(error instanceof CodecError && error.code === 'invalid-data')) throw error;
    }
    this.setup.warn('Damaged Opus packets were concealed.');
    if (hasAudio) this.decodeInto(null, planes);
  }

  /** Turns the decoder's channels into the file's, in WAV order. */
  #toOutput(planes: Planes): Planes {
    if (this.setup.header.mappingFamily === 1)
      return vorbisPlaces(planes.length).map((place) => planes[place]);
    return this.#demixing ? mix(planes, this.#demixing) : planes;
  }
}

/** The R128 tags of the stream go with the audio as it is given, so that they stay true when it is encoded again. */
export function openOpusStream(
  config: CodecConfig,
  { metadata, warn, options: { gain } }: StreamContext,
  createDecoder = (setup: OpusSetup): PacketDecoder => new OpusPacketDecoder(setup, gain),
): CodecStream {
  const header = opusHeaderOf(config);
  const { channels, mappingFamily, preSkip, sampleRate, gainDb = 0, streams, coupledStreams } = header;
  const { description = writeOpusHead(header), delay = preSkip } = config;
  return {
    config: { codec: 'opus', sampleRate: 48000, channels, description, delay },
    format: {
      sampleRate: 48000,
      channels,
      channelMask: mappingFamily <= 1 ? usualMask(channels) : 0,
      toSpeakers: isAmbisonic(mappingFamily, channels) ? (to) => fromAmbisonics(channels, to) : undefined,
      originalRate: sampleRate,
      details: { originalSampleRate: sampleRate, preSkip, gainDb, mappingFamily, streams, coupledStreams },
    },
    metadata: { ...metadata, tags: afterGain(metadata.tags, playbackGain(header, metadata, gain) - gainDb) },
    preRoll: PRE_ROLL,
    isPreRollInexact: true,
    grid: GRID,
    createTimer: () => packetSamples,
    createDecoder: () => createDecoder({ header, metadata, warn }),
  };
}
