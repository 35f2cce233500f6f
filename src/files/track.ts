// What every format gives: the audio of a file, as a run of chunks.

import type { Layout } from '../codecs/pcm/mixer.js';
import type { Planes } from '../codecs/pcm/planes.js';
import type { Metadata } from '../containers/metadata.js';
import type { Task } from '../containers/task.js';

/** A stretch of audio with one format and one set of tags. Only a chained Ogg file has more than one. */
export interface Link {
  /** The container, such as 'wav'. */
  readonly format: string;
  readonly codec: string;
  readonly sampleRate: number;
  readonly channels: number;
  /** The speakers, as in WAV. 0 if the channels have no positions. */
  readonly channelMask: number;
  readonly toSpeakers?: Layout['toSpeakers'];
  /** The samples of each channel, if the file says so or can be searched. */
  readonly length: number | undefined;
  /** What the samples are worth: the bits of integers, or 'f32'. */
  readonly bits?: number | 'f32';
  /** Whether `bits` are those of the stored samples, which a lossy codec has not. */
  readonly lossless?: boolean;
  readonly bitrate?: number;
  /** The rate that the audio had before Opus made it 48 kHz. */
  readonly originalRate?: number;
  /** Facts of the codec, for `info`. */
  readonly details?: Readonly<Record<string, number | string | boolean>>;
  readonly metadata: Metadata;
}

export interface Chunk {
  readonly link: Link;
  /** The position of the first sample. Those before 0, or before the target of a seek, are dropped. */
  readonly start: number;
  readonly planes: Planes;
}

export interface Track {
  /** All links if the source can be searched, and else those that were reached. */
  readonly links: readonly Link[];
  /** Whether `seek` can jump. If not, it is only asked to go back to 0. */
  readonly seekable: boolean;
  /** Undefined at the end. */
  next(): Task<Chunk | undefined>;
  /** Goes to where decoding has to start for the sample at `frame` to be right. */
  seek(frame: number): Task<void>;
  dispose(): void;
}

export function lengthOf(links: readonly Link[]): number | undefined {
  return links.every(({ length }) => length !== undefined)
    ? links.reduce((sum, { length = 0 }) => sum + length, 0)
    : undefined;
}
