// Gives each frame of an MP3 or ADTS file its link and its position. The frames state neither, so they are counted
// from a known place. Reading, measuring and seeking all walk in this way, and so they agree.

import type { CodedLink, PacketBatch } from '../../core/demuxer.js';
import { checkLinkCount } from '../../core/limits.js';
import type { Metadata } from '../../core/metadata.js';
import { type Packet, trimmedAt } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import { timeOf } from '../../core/warnings.js';
import { toCommonTags } from '../../metadata/common-tags.js';
import { readId3 } from '../../metadata/id3.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import type { DemuxContext } from '../format.js';
import {
  type FrameHeader,
  frameSamples,
  isAdts,
  isSameFormat,
  meanFrameBytes,
  payloadOf,
} from './frame-header.js';
import type { FrameReader, Interruption, PlacedFrame } from './frame-reader.js';
import { readInfoFrame } from './info-frame.js';
import {
  bitrateOfFrames,
  lengthOfSegment,
  openSegment,
  type Segment,
  samplesPerFrame,
  statedSamples,
} from './segment.js';

/** What all walks through one file share. They add the segments and the marks that they find. */
export interface FrameFile {
  readonly context: DemuxContext;
  readonly container?: string;
  readonly segments: Segment[];
  readonly links: CodedLink[];
}

/** The index has a mark for every so many samples, which takes 16 bytes for about three seconds. */
const MARK_SAMPLES = 1 << 17;
/** Less junk than this at an end of a file is the rest of a tag or a frame, and not worth a warning. */
const HARMLESS_BYTES = 4096;
const BATCH_PACKETS = 256;

/** Returns how many frames of a constant bitrate would exactly fill some junk, which then is their remains. */
function framesLost(junkBytes: number, previous: FrameHeader | undefined, next: FrameHeader): number {
  if (!previous || isAdts(previous) || isAdts(next) || previous.bitrate !== next.bitrate || !next.bitrate)
    return 0;
  const frames = Math.round(junkBytes / meanFrameBytes(next));
  return Math.abs(junkBytes - frames * meanFrameBytes(next)) < (next.layer === 1 ? 4 : 1) ? frames : 0;
}

export function warnOfJunk(
  { junkBytes, hasNoise }: Interruption,
  where: string,
  { warn }: DemuxContext,
): void {
  if (hasNoise && junkBytes >= HARMLESS_BYTES)
    warn(`${junkBytes} bytes ${where} are no audio, and were skipped.`);
}

export class FrameWalker {
  readonly frames: FrameReader;
  readonly #file: FrameFile;
  #segment: Segment;
  /** The samples that the segment's frames so far decode to, with the delay. */
  #samples: number;
  /** Whether the walk began at a mark, so that its count is certain and may go into the index. */
  readonly #marks: boolean;
  #previous: PlacedFrame | undefined;
  /** A frame that has been read but not yet given. */
  #waiting: PlacedFrame | undefined;
  /** The packets that hold the stated padding. They wait until it is known that the link ends with them. */
  #held: Packet[] = [];
  #state: 'in link' | 'between links' | 'ended' = 'in link';

  /** `frames` stands before a frame of the segment, and `samples` are decoded before that frame. */
  constructor(
    file: FrameFile,
    frames: FrameReader,
    segment: Segment,
    samples: number,
    waiting?: PlacedFrame,
  ) {
    this.#file = file;
    this.frames = frames;
    this.#segment = segment;
    this.#samples = samples;
    this.#marks = samples <= (segment.markSamples.at(-1) as number);
    this.#waiting = waiting;
  }

  /** The position of the next frame. */
  get position(): number {
    return this.#segment.start + this.#samples - (this.#segment.stated.delay ?? 0);
  }

  *next(): Task<PacketBatch | undefined> {
    if (this.#state === 'between links') yield* this.#enterLink(this.#waiting as PlacedFrame);
    if (this.#state === 'ended') return undefined;
    const { link } = this.#segment;
    const packets: Packet[] = [];
    let frame = this.#waiting ?? this.frames.nextAtHand() ?? (yield* this.frames.next());
    if (!frame || this.#startsLink(frame)) return { link, packets: this.#endLink(frame), ends: true };
    do {
      this.#add(frame, packets);
      frame = this.frames.nextAtHand();
    } while (frame && packets.length < BATCH_PACKETS && !this.#startsLink(frame));
    this.#waiting = frame;
    return { link, packets };
  }

  #startsLink(frame: PlacedFrame): boolean {
    const segment = this.#segment;
    const { header, format, before } = frame;
    if (frame.offset === segment.offset) return false;
    if (format !== segment.format && !isSameFormat(format, segment.format)) return true;
    if (before?.hasTag && this.#samples === statedSamples(segment)) return true;
    return !isAdts(header) && (header.channels > segment.link.channels || readInfoFrame(frame) !== undefined);
  }

  #add(frame: PlacedFrame, packets: Packet[]): void {
    const segment = this.#segment;
    const afterLoss = frame.before && frame.offset !== segment.offset && this.#crossJunk(frame, frame.before);
    const { markOffsets, markSamples } = segment;
    if (this.#marks && !frame.before && this.#samples >= markSamples[markSamples.length - 1] + MARK_SAMPLES) {
      markOffsets.push(frame.offset);
      markSamples.push(this.#samples);
    }
    const duration = frameSamples(frame.header) * segment.scale;
    const packet: Packet = { data: payloadOf(frame), position: this.position, duration };
    this.#held.push(afterLoss ? { ...packet, afterLoss } : packet);
    this.#samples += duration;
    this.#previous = frame;
    const stated = statedSamples(segment);
    if (this.#samples > stated - (segment.stated.padding ?? 0) && this.#samples <= stated) return;
    for (const each of this.#held) packets.push(each);
    this.#held.length = 0;
  }

  /** Warns of junk between two frames of a link, and keeps the time of frames that it replaced. Returns whether any were lost. */
  #crossJunk({ header }: PlacedFrame, { junkBytes, hasNoise, hasCutFrame }: Interruption): boolean {
    const lost = framesLost(junkBytes, this.#previous?.header, header);
    if (hasNoise || lost > 0)
      this.#file.context.warn(
        `The file is damaged at ${this.#time()}: ${junkBytes} bytes are no audio, and were skipped.`,
      );
    this.#samples += lost * samplesPerFrame(this.#segment);
    return lost > 0 || hasCutFrame;
  }

  /** Settles the link's length, and returns its last packets. `next` is the first frame of the next link. */
  #endLink(next: PlacedFrame | undefined): Packet[] {
    const segment = this.#segment;
    const { link, start, audioOffset } = segment;
    const { context } = this.#file;
    const after = next ? next.before : this.frames.after;
    const stated = statedSamples(segment);
    link.length = lengthOfSegment(segment, this.#samples);
    if (this.#previous) {
      const { offset, data } = this.#previous;
      link.bitrate = bitrateOfFrames(segment, offset + data.length - audioOffset, this.#samples);
    }
    // Some encoders count the info frame too.
    if (Number.isFinite(stated) && this.#samples + samplesPerFrame(segment) < stated)
      context.warn(
        `The file is cut off: it holds ${link.length} of its ${lengthOfSegment(segment, stated)} samples.`,
      );
    else if (after?.hasCutFrame)
      context.warn(`The file is cut off after ${start + link.length} samples: it ends within a frame.`);
    if (after) warnOfJunk(after, `at ${this.#time()}`, context);
    [this.#waiting, this.#state] = [next, next ? 'between links' : 'ended'];
    const end = start + link.length;
    return this.#held.splice(0).map((packet) => trimmedAt(packet, end));
  }

  *#enterLink(first: PlacedFrame): Task<void> {
    const { context, container, segments, links } = this.#file;
    const { link, start } = this.#segment;
    const index = link.index + 1;
    if (segments[index]?.offset !== first.offset) {
      checkLinkCount(index + 1);
      const place = { container, metadata: this.#metadataOf(first), start: start + (link.length as number) };
      const segment = yield* openSegment(context, this.frames, first, place);
      segment.link.index = index;
      segments.splice(index, segments.length, segment);
      links.splice(index, links.length, segment.link);
    }
    [this.#segment, this.#samples, this.#previous, this.#state] = [segments[index], 0, undefined, 'in link'];
    if (first.offset < this.#segment.audioOffset) this.#waiting = undefined;
  }

  /** A joined file brings its own tags. A stream that only changes its format keeps them. */
  #metadataOf(first: PlacedFrame): Metadata {
    if (first.before?.id3) return toCommonTags(readId3(first.before.id3));
    if (readInfoFrame(first)) return emptyMetadata();
    return { ...this.#segment.link.metadata, chapters: undefined };
  }

  #time(): string {
    return timeOf(Math.max(this.position, 0), this.#segment.link.sampleRate);
  }
}
