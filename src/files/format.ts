// What a file format offers to the functions that read and write files.

import type { Lc3plusOptions } from '../codecs/lc3plus/config.js';
import type { Lc3plusEncoderOptions } from '../codecs/lc3plus/encoder.js';
import type { OpusEncoderSettings } from '../codecs/opus/encoder-settings.js';
import type { SampleBits } from '../codecs/pcm/sample-encoder.js';
import type { QcelpEncoderSettings } from '../codecs/qcelp/encoder.js';
import type { VorbisEncoderSettings } from '../codecs/vorbis/settings.js';
import type { ByteReader } from '../containers/byte-reader.js';
import type { Metadata } from '../containers/metadata.js';
import type { PagingOptions } from '../containers/ogg/opus-pager.js';
import type { PictureInput } from '../containers/picture.js';
import type { TagList, Tags } from '../containers/tags.js';
import type { Task } from '../containers/task.js';
import type { Warn } from '../containers/warnings.js';
import type { Conversion } from './converted-track.js';
import type { Link, Track } from './track.js';

/** Describes samples that have no header. */
export interface RawFormat {
  readonly sampleRate: number;
  /** 1 by default. */
  readonly channels?: number;
  /** 's16le' by default. */
  readonly encoding?:
    | 'u8'
    | 's8'
    | 'alaw'
    | 'mulaw'
    | `${'s16' | 's24' | 's32' | 'f32' | 'f64'}${'le' | 'be'}`;
}

/** Describes a G.192 bitstream of LC3plus, which has no header. */
export interface G192Format
  extends Pick<
    Lc3plusOptions,
    'sampleRate' | 'channels' | 'frameDurationMs' | 'highResolution' | 'protectionMode'
  > {
  /** The samples of each channel. Without it, the padding of the last frames is audio too. */
  readonly length?: number;
}

export interface DecodeOptions {
  /** Takes the source as raw PCM. */
  readonly raw?: RawFormat;
  /** The format of a G.192 file, or the bytes of its .cfg file. Beside a path, that is found without. */
  readonly g192?: G192Format | Uint8Array;
  /** Whether a file that LC3's decoder could play gets LC3plus's. By default, one whose name ends in .lc3plus does. */
  readonly lc3plus?: boolean;
  /** Takes the source as QCELP packets of 36 bytes. By default, one whose name ends in .pkt is. */
  readonly pkt?: boolean;
  /** For Opus: the gain of the header, which is the default, that with an R128 tag's added, or none. */
  readonly gain?: 'header' | 'track' | 'album' | 'none';
  /** Resamples to this rate. */
  readonly sampleRate?: number;
  /** Mixes to this many channels. */
  readonly channels?: number;
}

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
  /** They replace those that the audio has. For Ogg only. */
  readonly pictures?: readonly PictureInput[];
}

export interface EncodeOptions
  extends Tagging,
    OpusFileOptions,
    VorbisEncoderSettings,
    QcelpEncoderSettings,
    Pick<Lc3plusEncoderOptions, 'protectionMode' | 'bandwidthHz' | 'lfeChannels'> {
  readonly format: 'opus' | 'vorbis' | 'lc3' | 'lc3plus' | 'g192' | 'qcp' | 'pkt' | 'wav';
  /** The rate of the file. By default it is the audio's, or the next higher one that the codec has. */
  readonly sampleRate?: number;
  /** Mixes to this many channels. */
  readonly channels?: number;
  /** Bits per second, for all channels together. Not for WAV. */
  readonly bitrate?: number;
  /** For Opus, LC3 and LC3plus. */
  readonly frameDurationMs?: number;
  /** For LC3 and LC3plus. */
  readonly highResolution?: boolean;
  /** WAV only: 16, which is the default, 24, 32 or 'f32'. */
  readonly bits?: SampleBits;
  /** WAV only: adds triangular noise before rounding to 16 or 24 bits. */
  readonly dither?: boolean;
  /** Told of an option that has no effect, and of a channel that is moved or left out. By default, the console is. */
  readonly onWarning?: (message: string) => void;
}

export interface Reading {
  readonly reader: ByteReader;
  readonly options: DecodeOptions;
  readonly warn: Warn;
  /** Whether the length and the links are wanted now, for seeking or for progress. Finding them reads more. */
  readonly measures: boolean;
  /** Takes the samples of a WAV file to run to its end, whatever it says. */
  readonly ignoresLength?: boolean;
}

export type TrackOpener = (reading: Reading) => Task<Track>;

/** An encoder, as a file of plain packets needs it. */
export interface PacketSource {
  push(planes: readonly Float32Array[]): Uint8Array[];
  flush(): Uint8Array[];
  dispose(): void;
}

/** Turns audio into the bytes of a file. It does no input or output. */
export interface FileEncoder {
  /** What `write` is to be given. */
  readonly input: Required<Pick<Conversion, 'sampleRate' | 'channels'>> & Conversion;
  /** Whether the header is wrong without the length, so that a pipe has to wait for it. */
  readonly needsLength: boolean;
  /** Whether the header is right only after `end`, even if the length was known. */
  readonly needsEnd?: boolean;
  /** The start of the file, of the same size for any length. It is written again at the end, if possible. */
  header(length: number | undefined): Uint8Array;
  write(planes: readonly Float32Array[]): Uint8Array[];
  /** Ends the link after `pending` more samples, and starts one with other tags. */
  chain?(metadata: Metadata, pending: number): Uint8Array[];
  end(): Uint8Array[];
  /** After the end: what goes into a second file, whose name has `suffix` added. */
  companion?(): { readonly suffix: string; readonly bytes: Uint8Array };
  dispose(): void;
}

export interface WritableFormat {
  /** Those that not all formats have. */
  readonly options: readonly (keyof EncodeOptions)[];
  /** Brings the tags that come with the audio into this format's form. */
  inherit?(tags: TagList, options: EncodeOptions): TagList;
  /** `source` has the length of the whole track. */
  create(source: Link, options: Omit<EncodeOptions, 'format'>, metadata: Metadata): FileEncoder;
}
