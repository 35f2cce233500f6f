// What a file format offers to the functions that read and write files.

import type { SampleBits } from '../codecs/pcm/sample-encoder.js';
import type { ByteReader } from '../containers/byte-reader.js';
import type { Metadata } from '../containers/metadata.js';
import type { Tags } from '../containers/tags.js';
import type { Task } from '../containers/task.js';
import type { Warn } from '../containers/warnings.js';
import type { Conversion } from './converted-track.js';
import type { Link, Track } from './track.js';

export interface DecodeOptions {
  /** Resamples to this rate. */
  readonly sampleRate?: number;
  /** Mixes to this many channels. */
  readonly channels?: number;
}

export interface EncodeOptions {
  readonly format: 'lc3' | 'wav';
  /** The rate of the file. By default it is the audio's, or the next higher one that the codec has. */
  readonly sampleRate?: number;
  /** Mixes to this many channels. */
  readonly channels?: number;
  /** They replace tags of the same name that the audio has. An empty array removes one. */
  readonly tags?: Readonly<Tags>;
  /** Bits per second, for all channels together. Not for WAV. */
  readonly bitrate?: number;
  /** Not for WAV. */
  readonly frameDurationMs?: number;
  /** LC3 only. */
  readonly highResolution?: boolean;
  /** WAV only: 16, which is the default, 24, 32 or 'f32'. */
  readonly bits?: SampleBits;
  /** WAV only: adds triangular noise before rounding to 16 or 24 bits. */
  readonly dither?: boolean;
}

export interface Reading {
  readonly reader: ByteReader;
  readonly options: DecodeOptions;
  readonly warn: Warn;
}

export type TrackOpener = (reading: Reading) => Task<Track>;

/** Turns audio into the bytes of a file. It does no input or output. */
export interface FileEncoder {
  /** What `write` is to be given. */
  readonly input: Required<Pick<Conversion, 'sampleRate' | 'channels'>> & Conversion;
  /** Whether the header is wrong without the length, so that a pipe has to wait for it. */
  readonly needsLength: boolean;
  /** The start of the file, of the same size for any length. It is written again at the end, if possible. */
  header(length: number | undefined): Uint8Array;
  write(planes: readonly Float32Array[]): Uint8Array[];
  end(): Uint8Array[];
  dispose(): void;
}

export interface WritableFormat {
  /** Those that not all formats have. */
  readonly options: readonly (keyof EncodeOptions)[];
  /** `source` has the length of the whole track. */
  create(source: Link, options: Omit<EncodeOptions, 'format'>, metadata: Metadata): FileEncoder;
}
