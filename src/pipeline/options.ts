// The options of the calls that encode a file.

import { watchOptions } from '../../bindings/options.js';
import type { Lc3plusEncoderOptions } from '../codecs/lc3plus/encoder.js';
import type { OpusEncoderSettings } from '../codecs/opus/encoder-settings.js';
import type { QcelpEncoderSettings } from '../codecs/qcelp/encoder.js';
import type { VorbisEncoderSettings } from '../codecs/vorbis/options.js';
import { SETTING_NAMES } from '../codecs/vorbis/options.js';
import type { Chapter, Metadata, TagList } from '../core/metadata.js';
import { checkCallback } from '../core/pacer.js';
import type { PagingOptions } from '../formats/ogg/link-writer.js';
import { CHAPTER_TAG, checkChapters } from '../metadata/chapters.js';
import type { PictureInput } from '../metadata/picture.js';
import { checkPictures } from '../metadata/picture.js';
import type { Tags } from '../metadata/tags.js';
import { toTagList } from '../metadata/tags.js';
import type { SampleBits } from '../pcm/sample-encoder.js';
import { checkConversion } from './decode-options.js';

/** For Opus, and `serial` and `maxPageDelayMs` for Vorbis too. The settings of `OpusEncoder` are options too. */
export interface OpusFileOptions
  extends Readonly<Partial<Omit<OpusEncoderSettings, 'bitrate' | 'signal'>>>,
    PagingOptions {
  /** The encoder's `signal`. Here that name is the AbortSignal's. */
  readonly signalType?: OpusEncoderSettings['signal'];
  /** 2 or 3 for ambisonics. By default it follows from the channels. */
  readonly mappingFamily?: number;
  /** What a player is to apply, in decibels. */
  readonly gainDb?: number;
  /** Joins so many frames into each packet, up to 120 ms. For mono and stereo. */
  readonly framesPerPacket?: number;
  /** How far the encoder looks ahead to tell speech from music: 2000 by default, but 0 with `maxPageDelayMs`. */
  readonly decisionDelayMs?: number;
  /** Lowers the bitrate so far that the file is no larger. It needs audio of a known length. */
  readonly maxBytes?: number;
}

export interface Tagging {
  /** They replace tags of the same name that the audio has. An empty array removes one. */
  readonly tags?: Readonly<Tags>;
  /** They replace those that the audio has. */
  readonly pictures?: readonly PictureInput[];
  /** They replace those that the audio has. An empty array removes them. */
  readonly chapters?: readonly Chapter[];
}

export interface EncodeOptions
  extends Tagging,
    OpusFileOptions,
    VorbisEncoderSettings,
    QcelpEncoderSettings,
    Pick<Lc3plusEncoderOptions, 'protectionMode' | 'bandwidthHz' | 'lfeChannels'> {
  /** 'opus' and 'vorbis' are those codecs in Ogg, 'm4a' is MP4, and 'aac' is AAC in ADTS. */
  readonly format:
    | 'opus'
    | 'vorbis'
    | 'lc3'
    | 'lc3plus'
    | 'g192'
    | 'qcp'
    | 'pkt'
    | 'wav'
    | 'ogg'
    | 'webm'
    | 'mka'
    | 'flac'
    | 'mp3'
    | 'm4a'
    | 'aac'
    | 'caf'
    | 'aiff'
    | 'raw';
  /** The codec, where a format holds several: by default Vorbis in 'ogg', Opus in 'webm' and 'mka', AAC in 'm4a' and PCM in 'caf'. */
  readonly codec?:
    | 'opus'
    | 'vorbis'
    | 'pcm'
    | 'lc3'
    | 'lc3plus'
    | 'qcelp'
    | 'mp3'
    | 'aac'
    | 'flac'
    | 'alac'
    | 'alaw'
    | 'mulaw';
  /** The rate of the file. By default it is the audio's, or the next higher one that the codec has. */
  readonly sampleRate?: number;
  /** Mixes to this many channels. */
  readonly channels?: number;
  /** Bits per second, for all channels together. Not for WAV. */
  readonly bitrate?: number;
  /** For Vorbis, MP3 and AAC, in place of a bitrate: up to 10, which is the best. Vorbis starts at -1, and the others at 0. */
  readonly quality?: number;
  /** For FLAC: from 0, which is the fastest, to 8, which gives the smallest files. 5 by default. */
  readonly compressionLevel?: number;
  /** For MP4: writes fragments, which play while they arrive. */
  readonly fragmented?: boolean;
  /** For Opus, LC3 and LC3plus. */
  readonly frameDurationMs?: number;
  /** For LC3 and LC3plus. */
  readonly highResolution?: boolean;
  /**
   * For PCM: 16, which is the default, 24, 32 or 'f32'. For FLAC: 4 to 24, and for ALAC: 16, 20 or 24. By default, those two
   * keep the bits of a lossless source.
   */
  readonly bits?: SampleBits | number;
  /** For PCM, FLAC and ALAC: adds triangular noise before rounding to 24 bits or fewer. */
  readonly dither?: boolean;
  /** Told of an option that has no effect, and of a channel that is moved or left out. By default, the console is. */
  readonly onWarning?: (message: string) => void;
}

/** The options that not all formats and codecs have. */
export const FORMAT_OPTIONS = [
  'frameDurationMs',
  'highResolution',
  'protectionMode',
  'bandwidthHz',
  'lfeChannels',
  'reducedRateMode',
  'minRate',
  'maxRate',
  'bits',
  'dither',
  'tags',
  'pictures',
  'chapters',
  'compressionLevel',
  'fragmented',
  'mappingFamily',
  'gainDb',
  'framesPerPacket',
  'decisionDelayMs',
  'maxBytes',
  'serial',
  'maxPageDelayMs',
  'tagPadding',
  'application',
  'complexity',
  'vbr',
  'signalType',
  ...SETTING_NAMES,
] as const;

/** Returns the options to read from. The call that made the encoder then warns of those that it had no use for. */
export function checkEncodeOptions<Options extends Partial<EncodeOptions>>(options: Options): Options {
  const watched = watchOptions(options, [
    'format',
    ...FORMAT_OPTIONS,
    'sampleRate',
    'channels',
    'target',
    'signal',
  ]);
  checkConversion(options);
  checkCallback('onWarning', options.onWarning);
  return watched;
}

/** Returns the tags that came with the audio, with those that the caller gave in place of any of their names. */
export function replaceTags(
  own: TagList,
  { tags = {} }: Tagging,
  inherit = (list: TagList) => list,
): TagList {
  const given = toTagList(tags);
  const replaced = new Set(Object.keys(tags).map((name) => name.toUpperCase()));
  const unreplaced = (list: TagList) => list.filter(([name]) => !replaced.has(name.toUpperCase()));
  return [...unreplaced(inherit(unreplaced(own))), ...given];
}

export function withTags(
  metadata: Metadata,
  tagging: Tagging,
  inherit?: (own: TagList) => TagList,
): Metadata {
  const { pictures, chapters } = tagging;
  const tags = replaceTags(metadata.tags, tagging, inherit);
  return {
    ...metadata,
    tags: chapters === undefined ? tags : tags.filter(([name]) => !CHAPTER_TAG.test(name)),
    chapters: chapters === undefined ? metadata.chapters : checkChapters(chapters),
    pictures: pictures === undefined ? metadata.pictures : checkPictures(pictures),
  };
}
