// A segment is the frames of one link: a file that was joined to others, or a stretch of a stream with one format.

import { adtsDescription } from '../../codecs/aac/head.js';
import type { CodedLink } from '../../core/demuxer.js';
import type { Metadata } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import { addMissing } from '../../metadata/metadata.js';
import { createLink, type DemuxContext } from '../format.js';
import {
  type Frame,
  type FrameFormat,
  type FrameHeader,
  frameSamples,
  isAdts,
  payloadOf,
} from './frame-header.js';
import type { FrameReader, PlacedFrame } from './frame-reader.js';
import { readFaacFacts, readInfoFrame, readItunesFacts, type StatedFacts } from './info-frame.js';

export interface Segment {
  readonly link: CodedLink;
  /** The position at which the link starts. */
  readonly start: number;
  /** Where the first frame is, which may be an info frame, and where the first frame of audio is. */
  readonly offset: number;
  readonly audioOffset: number;
  readonly format: FrameFormat;
  /** The header of the first frame of audio. */
  readonly header: FrameHeader;
  /** The samples that are decoded for each one that a header counts. This is 2 for HE-AAC. */
  readonly scale: number;
  readonly stated: StatedFacts;
  /** The index: the offsets of some frames, and the samples that are decoded before each of them. */
  readonly markOffsets: number[];
  readonly markSamples: number[];
}

/** The packets in which the AAC decoder looks for spectral band replication. */
const AAC_FIRST_PACKETS = 8;
/** A mono file is searched this far for stereo frames. */
const STEREO_SEARCH_BYTES = 1 << 17;

function* configOf(
  first: Frame,
  frames: FrameReader,
  searchBytes: number,
): Task<[CodecConfig, Uint8Array[]]> {
  const { header } = first;
  const { sampleRate } = header;
  if (isAdts(header)) {
    const next = yield* frames.peekFrames(AAC_FIRST_PACKETS - 1, Number.POSITIVE_INFINITY);
    // The codec works out the real channels from the description.
    const channels = header.channelConfig || 2;
    return [
      { codec: 'aac', sampleRate, channels, description: adtsDescription(header) },
      [first, ...next].map(payloadOf),
    ];
  }
  let { channels } = header;
  for (const frame of channels === 1 ? yield* frames.peekFrames(Number.POSITIVE_INFINITY, searchBytes) : []) {
    if (readInfoFrame(frame)) break;
    if (!isAdts(frame.header)) channels = Math.max(channels, frame.header.channels);
  }
  return [{ codec: `mp${header.layer}`, sampleRate, channels }, [first.data]];
}

/** Takes the gapless comment of iTunes out of the tags, since it is true of this encoding alone. */
function takeItunesComment(metadata: Metadata): string {
  const comment = metadata.tags.find(([name]) => name === 'ITUNSMPB')?.[1] ?? '';
  metadata.tags = metadata.tags.filter(([name]) => name !== 'ITUNSMPB');
  return comment;
}

/** What a segment takes from the file around it. */
export interface SegmentPlace {
  /** The name of the container, if the frames are not a file of their own. */
  readonly container?: string;
  readonly metadata: Metadata;
  readonly start: number;
}

/** Opens the segment that starts with `first`, which `frames` has just read. */
export function* openSegment(
  { reader, openStream }: DemuxContext,
  frames: FrameReader,
  first: PlacedFrame,
  { container, metadata, start }: SegmentPlace,
): Task<Segment> {
  const info = readInfoFrame(first);
  const [audio = first] = info ? yield* frames.peekFrames(1, 1) : [];
  // An encoder that wrote an info frame kept to one mode. A live stream is not waited for.
  const searchBytes = info ? 0 : reader.size === undefined ? reader.buffered.length / 2 : STEREO_SEARCH_BYTES;
  const [config, packets] = yield* configOf(audio, frames, searchBytes);
  const comment = takeItunesComment(metadata);
  let stated = info ?? readFaacFacts(first) ?? {};
  addMissing(metadata, { tags: stated.tags ?? [], pictures: [], vendor: stated.vendor });
  let stream = yield* openStream({ ...config, delay: stated.delay }, metadata, packets);
  const scale = stream.config.sampleRate / config.sampleRate;
  const itunes = info?.delay === undefined ? readItunesFacts(comment, audio, scale) : undefined;
  if (itunes && (stated.frames ?? itunes.frames) === itunes.frames) {
    stated = { ...stated, ...itunes };
    stream = yield* openStream({ ...config, delay: stated.delay }, metadata, packets);
  }
  const { header } = audio;
  const link = createLink(container ?? (isAdts(header) ? 'aac' : 'mp3'), stream, metadata);
  const audioOffset = first.offset + (info ? first.data.length : 0);
  const [bytes, count] =
    stated.bytes && stated.frames ? [stated.bytes - first.data.length, stated.frames] : [0, 0];
  const segment: Segment = {
    link,
    start,
    offset: first.offset,
    audioOffset,
    format: first.format,
    header,
    scale,
    stated,
    markOffsets: [audioOffset],
    markSamples: [0],
  };
  link.bitrate = bitrateOfFrames(segment, bytes, count * samplesPerFrame(segment));
  return segment;
}

export function samplesPerFrame({ header, scale }: Segment): number {
  return frameSamples(header) * scale;
}

/** Returns the mean bitrate of frames. Where that is nearly what the first header states, the bitrate is constant. */
export function bitrateOfFrames(
  { header, link }: Segment,
  bytes: number,
  samples: number,
): number | undefined {
  const stated = (!isAdts(header) && header.bitrate) || undefined;
  if (!(bytes > 0 && samples > 0)) return stated;
  const mean = Math.round((8 * bytes * link.sampleRate) / samples);
  return stated && Math.abs(mean - stated) < stated / 200 ? stated : mean;
}

/** The samples that the stated frames decode to, or infinity. */
export function statedSamples(segment: Segment): number {
  return (segment.stated.frames ?? Number.POSITIVE_INFINITY) * samplesPerFrame(segment);
}

/**
 * Returns the length of a segment whose frames decode to `samples`. If there are more frames than were stated, the
 * file has been added to, and the stated padding is no longer its end.
 */
export function lengthOfSegment(segment: Segment, samples: number): number {
  const { delay = 0, padding = 0 } = segment.stated;
  const stated = statedSamples(segment);
  return Math.max((samples > stated ? samples : Math.min(samples, stated - padding)) - delay, 0);
}
