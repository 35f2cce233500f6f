import type { Link, TrackInfo } from '../core/demuxer.js';
import { lengthOf } from '../core/demuxer.js';
import type { Chapter, Picture } from '../core/metadata.js';
import { chaptersOfLinks } from '../metadata/chapters.js';
import { type Tags, toTags } from '../metadata/tags.js';

/** A stretch of audio with one format and one set of tags. */
export interface LinkInfo {
  /** The container, such as 'wav'. */
  readonly format: string;
  readonly codec: string;
  readonly sampleRate: number;
  readonly channels: number;
  /** The speakers, as in WAV. 0 if the channels have no positions. */
  readonly channelMask: number;
  /** The samples of each channel. Unknown in a stream that does not state it. */
  readonly length: number | undefined;
  readonly durationSeconds: number | undefined;
  /** The bits of a stored sample, or 'f32' for floats. A lossy codec has none. */
  readonly bits: number | 'f32' | undefined;
  readonly bitrate: number | undefined;
  readonly tags: Tags;
  readonly pictures: readonly Picture[];
}

/** The format and the tags of the first link, and the length of all. */
export interface AudioInfo extends LinkInfo {
  /** Only chained or joined files have more than one. In a stream, the list grows as they are reached. */
  readonly links: readonly LinkInfo[];
  /** The file's audio tracks, of which the `track` option chooses one. */
  readonly tracks: readonly TrackInfo[];
  /** The chapters of all links in order, with times that count from the start of what is read. */
  readonly chapters: readonly Chapter[];
}

export function linkInfo(link: Link): LinkInfo {
  const { format, codec, sampleRate, channels, channelMask, length, bitrate, metadata } = link;
  return {
    format,
    codec,
    sampleRate,
    channels,
    channelMask,
    length,
    durationSeconds: length === undefined ? undefined : length / sampleRate,
    bits: link.lossless ? link.bits : undefined,
    bitrate,
    tags: toTags(metadata.tags),
    pictures: metadata.pictures,
  };
}

export function audioInfo(all: readonly Link[], tracks: readonly TrackInfo[]): AudioInfo {
  const links = all.map(linkInfo);
  const length = lengthOf(all);
  const seconds = links.reduce((sum, { durationSeconds = 0 }) => sum + durationSeconds, 0);
  const durationSeconds = length === undefined ? undefined : seconds;
  return { ...links[0], length, durationSeconds, links, tracks, chapters: chaptersOfLinks(all) };
}
