// Reads one audio track of a Matroska or WebM file.

import { CodecError } from '../../../bindings/error.js';
import {
  type CodedLink,
  type Demuxer,
  linkAt,
  type PacketBatch,
  type TrackInfo,
} from '../../core/demuxer.js';
import { checkLinkCount } from '../../core/limits.js';
import { isSameCodec, type Packet } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { bitrateOf, chosenTrack, createLink, type DemuxContext } from '../format.js';
import { risesThroughout, searchMarks } from '../search.js';
import { BlockReader } from './blocks.js';
import { openTrackStream } from './first-blocks.js';
import { readSegmentHeader, type SegmentHeader } from './header.js';
import { type ClusterMark, ClusterProbe } from './marks.js';
import { BlockTimeline, initialState } from './timeline.js';

/** A file this small is read through, which finds all that is odd in it. */
const SMALL_FILE = 1 << 18;
/** The bytes between the marks of a file that was read through. */
const MARK_SPACING = 1 << 15;
const BATCH_BLOCKS = 256;

/** A link, and the places in it that are known. The first is its start. */
interface Part {
  readonly link: CodedLink;
  readonly marks: ClusterMark[];
}

/** Goes through the blocks from a mark on. Joined files go on in the same link, unless their codec differs. */
class Walk {
  part: Part;
  linkStart: number;
  header: SegmentHeader;
  timeline: BlockTimeline;
  blocks: BlockReader;
  readonly warn: Warn;

  constructor({ reader }: DemuxContext, part: Part, linkStart: number, mark: ClusterMark, warn: Warn) {
    [this.part, this.linkStart, this.header, this.warn] = [part, linkStart, mark.header, warn];
    this.timeline = new BlockTimeline(part.link.stream, mark.header.tick, mark.state);
    this.blocks = new BlockReader(reader, mark.header, mark.offset, warn);
  }
}

class MatroskaDemuxer implements Demuxer {
  readonly links: CodedLink[];
  readonly tracks: readonly TrackInfo[];
  readonly statedSeconds: number | undefined;
  seekable = false;
  readonly #context: DemuxContext;
  readonly #parts: Part[];
  /** This is set while timestamps are trusted to tell positions. Otherwise a seek goes on from the nearest mark. */
  #probe: ClusterProbe | undefined;
  #walk: Walk;
  #finished = false;

  constructor(context: DemuxContext, part: Part) {
    const [start] = part.marks;
    [this.#context, this.#parts, this.links] = [context, [part], [part.link]];
    [this.tracks, this.statedSeconds] = [start.header.tracks, start.header.durationSeconds];
    this.#walk = new Walk(context, part, 0, start, context.warn);
  }

  *measure(size: number): Task<void> {
    const [first] = this.#parts;
    const tail = size > SMALL_FILE ? yield* this.#probeFile(size) : undefined;
    let walk: Walk | undefined = new Walk(this.#context, first, 0, tail ?? first.marks[0], () => {});
    for (; walk; walk = yield* this.#nextFile(walk)) {
      const { part, timeline, blocks, header } = walk;
      for (
        let batch = yield* blocks.next(BATCH_BLOCKS);
        batch.length > 0;
        batch = yield* blocks.next(BATCH_BLOCKS)
      ) {
        for (const block of batch) {
          const { state } = timeline;
          if (
            !tail &&
            block.cluster &&
            !block.afterLoss &&
            block.cluster > part.marks[part.marks.length - 1].offset + MARK_SPACING
          )
            part.marks.push({
              offset: block.cluster,
              position: state.position,
              header,
              state: { ...state, previous: state.previous?.slice() },
            });
          timeline.stamp(block, 0, []);
        }
      }
      part.link.length = Math.max(timeline.state.position, 0);
      part.link.bitrate = bitrateOf(blocks.offset - part.marks[0].offset, part.link);
    }
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    if (this.#finished) return undefined;
    const walk = this.#walk;
    const { link } = walk.part;
    const packets: Packet[] = [];
    const blocks = yield* walk.blocks.next(BATCH_BLOCKS);
    for (const block of blocks) walk.timeline.stamp(block, walk.linkStart, packets);
    if (blocks.length > 0) return { link, packets };
    const next = yield* this.#nextFile(walk);
    [this.#walk, this.#finished] = [next ?? walk, !next];
    return { link, packets, ends: next?.part !== walk.part };
  }

  *seek(position: number): Task<void> {
    const { index, start } = this.seekable ? linkAt(this.links, position) : { index: 0, start: 0 };
    const part = this.#parts[index];
    const probe = index === 0 ? this.#probe : undefined;
    const target = position - start;
    const end = { offset: this.#context.reader.size ?? 0, position: part.link.length ?? 0 };
    // Of overlapping packets, the first at a mark gives no audio.
    const before = target - (part.link.stream.overlaps ? 8192 : 0);
    const found =
      probe &&
      (yield* searchMarks(part.marks[0], end, before, (offset, limit) => probe.markAfter(offset, limit)));
    const known = part.marks.findLast((mark) => mark.position <= before && target > 0) ?? part.marks[0];
    this.#walk = new Walk(
      this.#context,
      part,
      start,
      found && probe.regular ? found : known,
      this.#context.warn,
    );
    this.#finished = false;
  }

  /** Returns a mark near the end of a file whose timestamps can be trusted. */
  *#probeFile(size: number): Task<ClusterMark | undefined> {
    const [{ link, marks }] = this.#parts;
    const [{ header }] = marks;
    // A segment that ends before the file does is followed by another.
    const probe =
      (header.end ?? size) + 128 < size
        ? undefined
        : yield* ClusterProbe.create(this.#context.reader, header, link.stream);
    let tail: ClusterMark | undefined;
    for (let span = 1 << 14; probe?.regular && !tail && size - span > header.dataStart; span *= 2)
      tail = yield* probe.markAfter(size - span, size);
    if (!probe || !tail) return undefined;
    // Recordings state no size. Where they were joined, time starts again somewhere in the file.
    const markAfter = (offset: number) => probe.markAfter(offset, size);
    if (header.end === undefined && !(yield* risesThroughout(marks[0], tail, MARK_SPACING, markAfter)))
      return undefined;
    if (!probe.regular) return undefined;
    this.#probe = probe;
    return tail;
  }

  /** Goes on into a file that was joined to the one at whose end `walk` is. */
  *#nextFile(walk: Walk): Task<Walk | undefined> {
    const context = this.#context;
    const { part, timeline, blocks, warn } = walk;
    if (!blocks.atNextFile) return undefined;
    context.reader.position = blocks.offset;
    try {
      const { track = -1 } = context.options;
      const header = yield* readSegmentHeader(context.reader, warn, (count) =>
        track >= 0 && track < count ? track : undefined,
      );
      const { position } = timeline.state;
      if (isSameCodec(header.track.config, walk.header.track.config) && !part.link.stream.overlaps) {
        const state = { ...timeline.state, zero: undefined };
        return new Walk(
          context,
          part,
          walk.linkStart,
          { offset: header.dataStart, position, header, state },
          warn,
        );
      }
      const { index } = part.link;
      if (!this.#parts[index + 1]) {
        const next = yield* openPart(context, header);
        next.link.index = index + 1;
        this.#parts.push(next);
        checkLinkCount(this.links.push(next.link));
      }
      const next = this.#parts[index + 1];
      return new Walk(context, next, walk.linkStart + Math.max(position, 0), next.marks[0], warn);
    } catch (error) {
      if (!(error instanceof CodecError) || (error.code !== 'invalid-data' && error.code !== 'unsupported'))
        throw error;
      warn(`A second file follows at byte ${blocks.offset}, and was left out. ${error.message}`);
      return undefined;
    }
  }
}

function* openPart(context: DemuxContext, header: SegmentHeader): Task<Part> {
  const { format, metadata, dataStart } = header;
  const stream = yield* openTrackStream(context, header);
  const start = { offset: dataStart, position: 0, header, state: initialState(stream) };
  return { link: createLink(format, stream, metadata), marks: [start] };
}

export function* openMatroska(context: DemuxContext): Task<Demuxer> {
  const header = yield* readSegmentHeader(context.reader, context.warn, (count) =>
    chosenTrack(context.options, count),
  );
  return new MatroskaDemuxer(context, yield* openPart(context, header));
}
