// What a demuxer is given, and the helpers that all of them use.

import { checkInteger } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import type { Lc3plusOptions } from '../codecs/lc3plus/config.js';
import type { CodecStream } from '../core/codec.js';
import type { CodedLink, Demuxer } from '../core/demuxer.js';
import type { Limits } from '../core/limits.js';
import type { Metadata } from '../core/metadata.js';
import type { CodecConfig } from '../core/packet.js';
import type { Task } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import type { ByteReader } from '../io/byte-reader.js';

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

/** The options of the calls that decode a file. */
export interface DecodeOptions {
  /** Takes the source as raw PCM. */
  readonly raw?: RawFormat;
  /** The format of a G.192 file, or the bytes of its .cfg file. Beside a path, that file is found without this option. */
  readonly g192?: G192Format | Uint8Array;
  /** Whether a file that LC3's decoder could play gets LC3plus's. By default, one whose name ends in .lc3plus does. */
  readonly lc3plus?: boolean;
  /** Takes the source as QCELP packets of 36 bytes. By default, a file whose name ends in .pkt is taken so. */
  readonly pkt?: boolean;
  /** For Opus: the gain of the header, which is the default, that gain with an R128 tag's added, or none. */
  readonly gain?: 'header' | 'track' | 'album' | 'none';
  /** Resamples to this rate. */
  readonly sampleRate?: number;
  /** Mixes to this many channels. */
  readonly channels?: number;
  /** Where reading starts. Positions then count from there. */
  readonly startSeconds?: number;
  /** Where reading ends, counted from the start of the file. A time beyond the end means the end. */
  readonly endSeconds?: number;
  /** Which of `info.tracks` to read. By default, the one that players choose. */
  readonly track?: number;
  /** Refuses audio that is longer. A stated length is refused at once, and an unstated one when it is reached. */
  readonly maxDurationSeconds?: Limits['maxDurationSeconds'];
  /** Refuses a file with more channels. */
  readonly maxChannels?: Limits['maxChannels'];
  /** Refuses a file with a higher rate, in Hz. */
  readonly maxSampleRate?: Limits['maxSampleRate'];
  /** Refuses a file with a cover or another picture of more bytes. */
  readonly maxPictureBytes?: Limits['maxPictureBytes'];
}

export interface DemuxContext {
  /** It stands at the start of the file. */
  readonly reader: ByteReader;
  readonly options: DecodeOptions;
  readonly warn: Warn;
  /** Takes the samples of a WAV file to run to its end, whatever it says. */
  readonly ignoresLength?: boolean;
  /** What the ID3v2 tags before the file say. A format that makes this its own metadata is not given it again. */
  readonly id3?: Metadata;
  /** Hands a config to its codec, which is all that a format knows of codecs. AAC needs its first packets too. */
  openStream(
    config: CodecConfig,
    metadata: Metadata,
    firstPackets?: readonly Uint8Array[],
  ): Task<CodecStream>;
}

export type DemuxerOpener = (context: DemuxContext) => Task<Demuxer>;

export function createLink(format: string, stream: CodecStream, metadata: Metadata): CodedLink {
  const { codec } = stream.config;
  return {
    ...stream.format,
    format,
    codec,
    index: 0,
    length: undefined,
    metadata: stream.metadata ?? metadata,
    stream,
  };
}

/** Returns the number of the track that the caller chose, if any, in a file of so many audio tracks. */
export function chosenTrack({ track }: DecodeOptions, count: number): number | undefined {
  if (track === undefined || checkInteger('track', track, 0, 65535) < count) return track;
  throw new CodecError(
    'invalid-argument',
    `There is no track ${track}: this file has ${count} with audio, counted from 0.`,
  );
}

export function bitrateOf(bytes: number, { length, sampleRate }: CodedLink): number | undefined {
  return length ? Math.round((8 * bytes * sampleRate) / length) : undefined;
}
