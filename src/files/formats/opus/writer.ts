// The 'opus' format of `encodeAudio`, `createAudioWriter` and `convert`.

import { checkInteger, checkNumber } from '../../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../../bindings/error.js';
import { overrideOptions } from '../../../../bindings/options.js';
import { isAmbisonic, SAMPLE_RATES } from '../../../../bindings/opus/layout.js';
import { ENCODER_DEFAULTS } from '../../../codecs/opus/encoder-settings.js';
import { PacketJoiner } from '../../../codecs/opus/joiner.js';
import { LookaheadEncoder } from '../../../codecs/opus/lookahead-encoder.js';
import { usualLayoutFor } from '../../../codecs/pcm/layouts.js';
import type { Layout } from '../../../codecs/pcm/mixer.js';
import { type Bytes, concat } from '../../../containers/bytes.js';
import { toComments } from '../../../containers/comments.js';
import { afterGain, fromReplayGain } from '../../../containers/gain-tags.js';
import type { Metadata } from '../../../containers/metadata.js';
import { OpusPager, VENDOR } from '../../../containers/ogg/opus-pager.js';
import { randomSerial } from '../../../containers/ogg/stream-writer.js';
import { LOW_FREQUENCY, speakersOf, toVorbisOrder, usualMask } from '../../../containers/speakers.js';
import type { EncodeOptions, FileEncoder, WritableFormat } from '../../format.js';
import type { Link } from '../../track.js';
import type { LinkOutput } from './chain.js';
import { OggOpusEncoder, usualBitrate } from './encoder.js';

type Options = Omit<EncodeOptions, 'format'>;

/** Surround has fixed speakers. Six channels or more that lack its LFE are kept apart, with no positions. */
function layoutFor(source: Link, options: Options): Layout & { mappingFamily: number } {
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
export function lsbDepthOf({ bits, lossless }: Link): number {
  return lossless && typeof bits === 'number' ? Math.min(Math.max(bits, 8), 24) : 24;
}

function createCodec(
  source: Link,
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

/** Bounds what lacing, joining and the headers of pages can take, and gives the frames the rest. */
function keepWithin(encoder: OggOpusEncoder, options: Options, seconds: number, headerBytes: number): void {
  const { codec } = encoder;
  const { maxBytes = 0, framesPerPacket = 1, maxPageDelayMs = 1000 } = options;
  const frameMs = codec.frameDurationMs;
  const frames = Math.ceil((1000 * seconds + 10) / frameMs);
  const pageMs = Math.max(maxPageDelayMs - framesPerPacket * frameMs, frameMs);
  const overhead = 1.25 + (framesPerPacket > 1 ? 2 : 0) + (27 * frameMs) / pageMs;
  const fixed = headerBytes + 27;
  const least = codec.config.streams * Math.max(0.75 * frameMs, 4);
  encoder.frameBudget = ((maxBytes - fixed) / frames - overhead) / 1.005;
  if (encoder.frameBudget < least) {
    throw wrongArgument(
      'maxBytes',
      `at least ${Math.ceil(fixed + frames * (1.005 * least + overhead))} for this audio and its tags`,
      maxBytes,
    );
  }
  const bitrate = (0.99 * 8000 * encoder.frameBudget) / frameMs;
  if (bitrate < codec.bitrate) Object.assign(codec, { bitrate, vbrConstraint: true });
}

function create(source: Link, options: Options, metadata: Metadata): FileEncoder {
  const { sampleRate = source.sampleRate, framesPerPacket = 1, maxBytes, maxPageDelayMs } = options;
  const gainDb = checkNumber('gainDb', options.gainDb ?? 0, -128, 128);
  const layout = layoutFor(source, options);
  const codec = createCodec(source, options, layout, sampleRate);
  const { channels, config } = codec;
  const pages: Bytes[] = [];
  let serial = options.serial ?? randomSerial();
  function outputFor(tagged: Metadata): LinkOutput {
    const header = { ...config, sampleRate, gainDb: gainDb + (config.gainDb ?? 0) };
    const comments = { vendor: VENDOR, comments: toComments(tagged) };
    const paging = overrideOptions(options, { serial });
    serial = (serial + 1) % 2 ** 32;
    return {
      createPager: (preSkip) => new OpusPager({ ...header, preSkip }, comments, paging),
      write: (more) => void pages.push(...more),
    };
  }
  const encoder = new OggOpusEncoder(codec, sampleRate, outputFor(metadata));
  const after = (action: () => void) => {
    action();
    return pages.splice(0);
  };
  const header = concat(after(() => encoder.chain.start()));
  const usualDelay = maxPageDelayMs === undefined && config.mappingFamily <= 1 ? 2000 : 0;
  encoder.decisionDelay = 48 * checkNumber('decisionDelayMs', options.decisionDelayMs ?? usualDelay, 0, 2000);
  encoder.joiner = new PacketJoiner(
    checkInteger(
      'framesPerPacket',
      framesPerPacket,
      1,
      config.streams > 1 ? 1 : Math.floor(120 / codec.frameDurationMs),
    ),
  );
  if (maxBytes !== undefined) {
    checkInteger('maxBytes', maxBytes, 1, Number.MAX_SAFE_INTEGER);
    if (source.length === undefined)
      throw new CodecError('invalid-argument', 'maxBytes needs audio whose length is known at the start.');
    keepWithin(encoder, options, source.length / source.sampleRate, header.length);
  }
  return {
    input: { sampleRate, channels, channelMask: layout.channelMask },
    needsLength: false,
    header: () => header,
    write: (planes) =>
      after(() => encoder.write(config.mappingFamily === 1 ? toVorbisOrder(planes) : planes)),
    chain: (next, pending) => after(() => encoder.startLink(outputFor(next), pending)),
    end: () => after(() => encoder.end()),
    dispose: () => encoder.dispose(),
  };
}

export const opus: WritableFormat = {
  options: [
    ...(Object.keys(ENCODER_DEFAULTS) as (keyof typeof ENCODER_DEFAULTS)[]).map((name) =>
      name === 'signal' ? 'signalType' : name,
    ),
    'frameDurationMs',
    'tags',
    'pictures',
    'mappingFamily',
    'gainDb',
    'framesPerPacket',
    'decisionDelayMs',
    'maxBytes',
    'serial',
    'maxPageDelayMs',
    'tagPadding',
  ],
  inherit: (tags, { gainDb = 0 }) => afterGain(fromReplayGain(tags, false).tags, gainDb),
  create,
};
