// Makes an Opus encoder from the options of `encodeAudio`, `createAudioWriter` and `convert`.

import { checkInteger, checkNumber } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { overrideOptions } from '../../../bindings/options.js';
import { isAmbisonic, SAMPLE_RATES } from '../../../bindings/opus/layout.js';
import type { AudioFormat, Conversion, EncoderFactory, PacketEncoder } from '../../core/codec.js';
import { afterGain, fromReplayGain } from '../../metadata/gain-tags.js';
import type { Layout } from '../../pcm/channel-mixer.js';
import { usualLayoutFor } from '../../pcm/layouts.js';
import { LOW_FREQUENCY, speakersOf, usualMask } from '../../pcm/speakers.js';
import { ENCODER_DEFAULTS, type OpusEncoderSettings } from './encoder-settings.js';
import { PacketJoiner } from './joiner.js';
import { LookaheadEncoder } from './lookahead-encoder.js';
import { OpusPacketEncoder, usualBitrate } from './packet-encoder.js';

/** The options of writing calls that are for Opus alone. The settings of `OpusEncoder` are among them. */
export interface OpusSettings extends Readonly<Partial<Omit<OpusEncoderSettings, 'signal'>>> {
  readonly signalType?: OpusEncoderSettings['signal'];
  readonly frameDurationMs?: number;
  readonly mappingFamily?: number;
  readonly gainDb?: number;
  readonly framesPerPacket?: number;
  readonly decisionDelayMs?: number;
  readonly maxPageDelayMs?: number;
}

type Options = OpusSettings & Conversion;

/** Surround has fixed speakers. Six channels or more that lack its LFE are kept apart, with no positions. */
function layoutFor(source: AudioFormat, options: Options): Layout & { mappingFamily: number } {
  const { channels = source.channels } = options;
  const kept = channels === source.channels;
  const speakers = speakersOf(source.channelMask);
  const fits = !kept || (channels <= 5 ? speakers.length > 0 : speakers[3] === LOW_FREQUENCY);
  const usual = channels <= 2 ? 0 : fits && channels <= 8 ? 1 : 255;
  const { mappingFamily = kept && isAmbisonic(source.details?.mappingFamily, channels) ? 2 : usual } =
    options;
  if (mappingFamily <= 1) return { ...usualLayoutFor(source, options.channels), mappingFamily };
  // Where the caller chose the family, it is no news that the channels have no positions.
  const ownMask = kept && options.mappingFamily !== undefined ? source.channelMask : 0;
  return { channels, channelMask: kept ? ownMask : usualMask(channels), mappingFamily };
}

/** The bits of the source that are signal, as libopus takes them. */
export function lsbDepthOf({ bits, lossless }: AudioFormat): number {
  return lossless && typeof bits === 'number' ? Math.min(Math.max(bits, 8), 24) : 24;
}

function createCodec(
  source: AudioFormat,
  options: Options,
  { channels, mappingFamily }: ReturnType<typeof layoutFor>,
  inputRate: number,
): LookaheadEncoder {
  const { vbrConstraint = false, lsbDepth = lsbDepthOf(source), signalType: signal } = options;
  const sampleRate = SAMPLE_RATES.includes(inputRate) ? inputRate : 48000;
  const codec = new LookaheadEncoder(
    overrideOptions(options, { signal, sampleRate, channels, mappingFamily, vbrConstraint, lsbDepth }),
  );
  if (options.bitrate === undefined) codec.bitrate = usualBitrate(codec.config, inputRate);
  return codec;
}

/** Bounds what joining and the container can take, and gives the frames the rest. */
function sizeLimiter(encoder: OpusPacketEncoder, framesPerPacket: number): PacketEncoder['keepWithin'] {
  return (maxBytes, seconds, headerBytes, { packetBytes, groupBytes, groupMs }) => {
    const { codec } = encoder;
    const frameMs = codec.frameDurationMs;
    const frames = Math.ceil((1000 * seconds + 10) / frameMs);
    const shortestGroupMs = Math.max(groupMs - framesPerPacket * frameMs, frameMs);
    const overhead = packetBytes + (framesPerPacket > 1 ? 2 : 0) + (groupBytes * frameMs) / shortestGroupMs;
    const fixed = headerBytes + groupBytes;
    const least = codec.config.streams * Math.max(0.75 * frameMs, 4);
    encoder.frameBudget = ((maxBytes - fixed) / frames - overhead) / 1.005;
    if (encoder.frameBudget < least) {
      const needed = Math.ceil(fixed + frames * (1.005 * least + overhead));
      throw wrongArgument('maxBytes', `at least ${needed} for this audio and its tags`, maxBytes);
    }
    const bitrate = (0.99 * 8000 * encoder.frameBudget) / frameMs;
    if (bitrate < codec.bitrate) Object.assign(codec, { bitrate, vbrConstraint: true });
  };
}

function create(source: AudioFormat, options: Options): PacketEncoder {
  const { sampleRate = source.sampleRate, framesPerPacket = 1, maxPageDelayMs } = options;
  const gainDb = checkNumber('gainDb', options.gainDb ?? 0, -128, 128);
  const layout = layoutFor(source, options);
  const codec = createCodec(source, options, layout, sampleRate);
  const { channels, config } = codec;
  const encoder = new OpusPacketEncoder(codec, sampleRate);
  const usualDelay = maxPageDelayMs === undefined && config.mappingFamily <= 1 ? 2000 : 0;
  const mostFrames = config.streams > 1 ? 1 : Math.floor(120 / codec.frameDurationMs);
  return Object.assign(encoder, {
    input: { sampleRate, channels, channelMask: layout.channelMask },
    gainDb,
    decisionDelay: 48 * checkNumber('decisionDelayMs', options.decisionDelayMs ?? usualDelay, 0, 2000),
    joiner: new PacketJoiner(checkInteger('framesPerPacket', framesPerPacket, 1, mostFrames)),
    keepWithin: sizeLimiter(encoder, framesPerPacket),
  });
}

export const opusEncoding: EncoderFactory<OpusSettings> = {
  options: [
    ...Object.keys(ENCODER_DEFAULTS).map((name) => (name === 'signal' ? 'signalType' : name)),
    ...['frameDurationMs', 'mappingFamily', 'gainDb', 'framesPerPacket', 'decisionDelayMs', 'maxBytes'],
  ],
  inherit: (tags, { gainDb = 0 }) => afterGain(fromReplayGain(tags, false).tags, gainDb),
  create,
};
