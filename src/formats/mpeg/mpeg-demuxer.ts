// The demuxer of MP3 files, of MPEG layers I and II, and of AAC in ADTS.

import { CodecError } from '../../../bindings/error.js';
import { type CodedLink, type Demuxer, linkAt, type PacketBatch } from '../../core/demuxer.js';
import type { Metadata } from '../../core/metadata.js';
import type { Task } from '../../core/task.js';
import { ByteReader, memorySource } from '../../io/byte-reader.js';
import { readClosingTags } from '../../metadata/closing-tags.js';
import { toCommonTags } from '../../metadata/common-tags.js';
import { addMissing, emptyMetadata } from '../../metadata/metadata.js';
import type { DemuxContext } from '../format.js';
import { ConstantBitrate } from './constant-bitrate.js';
import { FrameReader } from './frame-reader.js';
import { type FrameFile, FrameWalker, warnOfJunk } from './frame-walker.js';
import { lengthOfSegment, openSegment, samplesPerFrame, statedSamples } from './segment.js';

/** Up to these sizes, a file is measured by counting its frames, whatever its header states. */
const COUNTED_LOCAL_BYTES = 1 << 25;
const COUNTED_REMOTE_BYTES = 1 << 18;
/** A seek this far beyond the index, in samples, is worth the probes for a constant bitrate. */
const FAR_SAMPLES = 1 << 20;

/** Where the frames of a file are. They start at the reader's position. */
export interface FrameRegion {
  /** The name of the container, if the frames are not a file of their own. */
  readonly container?: string;
  readonly end: number;
  readonly metadata: Metadata;
  /** Is called once at the end of the frames, with the bytes that a stream had after the last one. */
  readTrailer?(tail: Uint8Array): Task<unknown>;
}

class MpegDemuxer implements Demuxer {
  readonly links: readonly CodedLink[];
  readonly statedSeconds: number | undefined;
  seekable = false;
  readonly #file: FrameFile;
  readonly #end: number;
  #readTrailer: FrameRegion['readTrailer'];
  #walker: FrameWalker;
  /** This is undefined until the file has been probed, and false if its bitrate varies. */
  #constantBitrate: ConstantBitrate | false | undefined;

  constructor(file: FrameFile, walker: FrameWalker, { end, readTrailer }: FrameRegion) {
    [this.links, this.#file, this.#walker, this.#end, this.#readTrailer] = [
      file.links,
      file,
      walker,
      end,
      readTrailer,
    ];
    const [first] = file.segments;
    if (first.stated.frames && !file.context.reader.seekable)
      this.statedSeconds = lengthOfSegment(first, statedSamples(first)) / first.link.sampleRate;
  }

  /** A large remote file that cannot be measured from a few places keeps an unknown length, and can still seek. */
  *measure(size: number): Task<void> {
    const { remote } = this.#file.context.reader.source;
    const [first] = this.#file.segments;
    const isSmall = this.#end - first.offset <= (remote ? COUNTED_REMOTE_BYTES : COUNTED_LOCAL_BYTES);
    const frames = isSmall ? undefined : yield* this.#framesWithoutCounting(size);
    if (frames !== undefined) first.link.length ??= lengthOfSegment(first, frames * samplesPerFrame(first));
    else if (isSmall || !remote) yield* this.#extendIndex(Number.POSITIVE_INFINITY);
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    const batch = yield* this.#walker.next();
    if (batch) return batch;
    yield* this.#readTrailer?.(this.#walker.frames.tail) ?? [];
    this.#readTrailer = undefined;
    return undefined;
  }

  *seek(position: number): Task<void> {
    const walker = yield* this.#walkerByArithmetic(position);
    if (!walker) yield* this.#extendIndex(position);
    this.#walker = walker ?? this.#walkerAtMark(position);
  }

  /** The stated count is believed if the stated size is the file's, in one of the ways that encoders count it. */
  *#framesWithoutCounting(size: number): Task<number | undefined> {
    const [{ stated, offset, audioOffset }] = this.#file.segments;
    const sizes = [this.#end, size].flatMap((end) => [end, end - offset, end - audioOffset]);
    if (stated.frames && stated.bytes && sizes.includes(stated.bytes)) return stated.frames;
    return (yield* this.#probe())?.frames;
  }

  *#probe(): Task<ConstantBitrate | undefined> {
    const { context, segments } = this.#file;
    this.#constantBitrate ??= (yield* ConstantBitrate.probe(context.reader, segments[0], this.#end)) ?? false;
    return this.#constantBitrate || undefined;
  }

  *#walkerByArithmetic(position: number): Task<FrameWalker | undefined> {
    const { context, segments } = this.#file;
    const [first] = segments;
    const samples = position + (first.stated.delay ?? 0);
    if (segments.length > 1 || samples < (first.markSamples.at(-1) as number) + FAR_SAMPLES) return undefined;
    const layout = yield* this.#probe();
    if (!layout) return undefined;
    const frame = Math.min(Math.floor(samples / samplesPerFrame(first)), layout.frames - 1);
    const offset = yield* layout.offsetOf(frame);
    if (offset === undefined) return undefined;
    const frames = new FrameReader(context.reader, offset, this.#end, first.format);
    return new FrameWalker(this.#file, frames, first, frame * samplesPerFrame(first));
  }

  /** Returns a walker that starts at the last mark at or before a position. */
  #walkerAtMark(position: number): FrameWalker {
    const segment = this.#file.segments[linkAt(this.links, position).index];
    const { markOffsets, markSamples, start, stated, format } = segment;
    const samples = position - start + (stated.delay ?? 0);
    // From the start of a link, the frames of its delay are needed too.
    const mark = position > start ? markSamples.findLastIndex((before) => before <= samples) : 0;
    const frames = new FrameReader(this.#file.context.reader, markOffsets[mark], this.#end, format);
    return new FrameWalker(this.#file, frames, segment, markSamples[mark]);
  }

  /** Counts the frames up to a position that lies beyond the index. */
  *#extendIndex(position: number): Task<void> {
    const last = this.#file.segments[this.links.length - 1];
    if (position - last.start < (last.markSamples.at(-1) as number) + FAR_SAMPLES) return;
    const walker = this.#walkerAtMark(position);
    while (walker.position < position && (yield* walker.next())) yield* this.#file.context.reader.pause();
  }
}

/** Opens the frames that lie in a region of a file. */
export function* openFrames(context: DemuxContext, region: FrameRegion): Task<Demuxer> {
  const { container, end, metadata } = region;
  const frames = new FrameReader(context.reader, context.reader.position, end);
  const first = yield* frames.next();
  if (!first)
    throw new CodecError(
      'invalid-data',
      'This file starts as MP3 or AAC does, but has no whole frame of audio.',
    );
  if (first.before) warnOfJunk(first.before, 'before the first frame', context);
  const segment = yield* openSegment(context, frames, first, { container, metadata, start: 0 });
  const file = { context, container, segments: [segment], links: [segment.link] };
  const walker = new FrameWalker(
    file,
    frames,
    segment,
    0,
    first.offset < segment.audioOffset ? undefined : first,
  );
  return new MpegDemuxer(file, walker, region);
}

/** Where tags disagree, ID3v2 counts before APE, that before ID3v1, and that before the ReplayGain of LAME. */
export function* openMpeg(context: DemuxContext): Task<Demuxer> {
  const { reader, warn, id3 = emptyMetadata() } = context;
  const metadata = Object.assign(id3, toCommonTags(id3));
  const start = reader.position;
  function* addClosingTags(source: ByteReader, from: number): Task<number> {
    const tags = yield* readClosingTags(source, from, warn);
    addMissing(metadata, tags.metadata);
    return tags.start;
  }
  if (!reader.seekable) {
    const readTrailer = (tail: Uint8Array) => addClosingTags(new ByteReader(memorySource(tail)), 0);
    return yield* openFrames(context, { end: Number.POSITIVE_INFINITY, metadata, readTrailer });
  }
  const end = yield* addClosingTags(reader, start);
  reader.position = start;
  return yield* openFrames(context, { end, metadata });
}
