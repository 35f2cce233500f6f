// What a format offers for reading: the bytes of a file as timed packets.

import type { AudioFormat, CodecStream } from './codec.js';
import type { Metadata } from './metadata.js';
import type { Packet } from './packet.js';
import type { Task } from './task.js';

/** A stretch of audio with one format and one set of tags. Only chained or joined files have more than one. */
export interface Link extends AudioFormat {
  /** The container, such as 'wav'. */
  readonly format: string;
  readonly codec: string;
  /** The link's number in its file, from 0. */
  index: number;
  /** The samples of each channel, if the file states them or has been measured. */
  length: number | undefined;
  bitrate?: number;
  readonly metadata: Metadata;
}

/** A link of a file, with the codec's view of its packets. */
export interface CodedLink extends Link {
  readonly stream: CodecStream;
}

/** One of the audio tracks of a file. */
export interface TrackInfo {
  /** The value of the `track` option that chooses this track. Audio tracks are counted from 0. */
  readonly track: number;
  /** The codec's name, also where Timbrel cannot decode it. */
  readonly codec: string;
  readonly sampleRate?: number;
  readonly channels?: number;
  /** The language as the file states it, such as 'eng' or 'pt-BR'. */
  readonly language?: string;
  readonly name?: string;
  /** Whether this is the track that is read when no `track` is given. */
  readonly default: boolean;
}

/** Packets of one link, in order. */
export interface PacketBatch {
  readonly link: CodedLink;
  readonly packets: readonly Packet[];
  /** Whether these end a link that the file has marked as complete. */
  readonly ends?: boolean;
}

/**
 * Gives the packets of one track. Positions run on from link to link, each of which counts at its own rate. A packet
 * that starts after the end of the one before it follows a gap. Where it starts before that end, its start is not heard.
 */
export interface Demuxer {
  /** All links once the file has been measured, and else those that were reached. */
  readonly links: readonly CodedLink[];
  /** The audio tracks, for a format that may have several. */
  readonly tracks?: readonly TrackInfo[];
  /** The duration that the header states, where that is too rough to be the length. */
  readonly statedSeconds?: number;
  /** Whether `seek` can jump. If not, it is only asked to go back to 0. */
  readonly seekable: boolean;
  /** Finds the links and their lengths in a source that can seek. It may be called between two batches. */
  measure(size: number): Task<void>;
  /** Returns the packets that are at hand, which may be none, and undefined at the end. */
  next(): Task<PacketBatch | undefined>;
  /** Goes to a packet at or before a position, in the link that holds the position. */
  seek(position: number): Task<void>;
}

export function lengthOf(links: readonly Link[]): number | undefined {
  return links.every(({ length }) => length !== undefined)
    ? links.reduce((sum, { length = 0 }) => sum + length, 0)
    : undefined;
}

/** Whether the length of the whole file is known. A large remote MP3 file may seek without that. */
export function isMeasured({ seekable, links }: Demuxer): boolean {
  return seekable && lengthOf(links) !== undefined;
}

/** Finds the link that holds a position, and the position at which it starts. The last link holds all beyond it. */
export function linkAt(links: readonly Link[], position: number): { index: number; start: number } {
  for (let index = 0, start = 0; ; index++) {
    const end = start + (links[index].length ?? Number.POSITIVE_INFINITY);
    if (position < end || index === links.length - 1) return { index, start };
    start = end;
  }
}
