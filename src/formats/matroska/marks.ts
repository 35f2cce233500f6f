// Finds the positions of clusters from their timestamps alone, so that a large file need not be read through.

import { MAX_STATED_COUNT } from '../../core/bytes.js';
import { type CodecStream, countFrames } from '../../core/codec.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import type { Mark } from '../search.js';
import { type Block, BlockReader, findCluster } from './blocks.js';
import type { SegmentHeader } from './header.js';
import { BlockTimeline, initialState, type TimelineState } from './timeline.js';

/** The blocks whose timestamps have to fit their durations, before those of a place are trusted. */
const SAMPLE_BLOCKS = 24;

/** A cluster, and how reading goes on from it. */
export interface ClusterMark extends Mark {
  readonly header: SegmentHeader;
  readonly state: TimelineState;
}

function* sampleAt(reader: ByteReader, header: SegmentHeader, offset: number): Task<Block[]> {
  const blocks = new BlockReader(reader, header, offset, () => {});
  const found: Block[] = [];
  for (let more = yield* blocks.next(SAMPLE_BLOCKS); more.length > 0; ) {
    found.push(...more);
    more = found.length < SAMPLE_BLOCKS ? yield* blocks.next(SAMPLE_BLOCKS - found.length) : [];
  }
  return found;
}

function stampAll(
  stream: CodecStream,
  { tick }: SegmentHeader,
  state: TimelineState,
  blocks: readonly Block[],
): TimelineState {
  const timeline = new BlockTimeline(stream, tick, state);
  for (const block of blocks) timeline.stamp(block, 0, []);
  return timeline.state;
}

/** A rounded timestamp tells the exact sample, as long as packets can only start at multiples of a larger step. */
export class ClusterProbe {
  /** Whether every place that was probed has been as regular as the start. */
  regular = true;
  readonly #reader: ByteReader;
  readonly #header: SegmentHeader;
  readonly #stream: CodecStream;
  readonly #first: Block;
  /** The position that the time 0 stands for, and that after the first block. */
  readonly #zero: number;
  readonly #base: number;
  readonly #step: number;

  private constructor(
    reader: ByteReader,
    header: SegmentHeader,
    stream: CodecStream,
    blocks: readonly Block[],
    step: number,
  ) {
    [this.#reader, this.#header, this.#stream, this.#first, this.#step] = [
      reader,
      header,
      stream,
      blocks[0],
      step,
    ];
    this.#zero = stampAll(stream, header, initialState(stream), blocks).zero as number;
    this.#base = stampAll(stream, header, initialState(stream), blocks.slice(0, 1)).position;
  }

  /** Returns undefined if the first blocks show that timestamps cannot tell positions. */
  static *create(
    reader: ByteReader,
    header: SegmentHeader,
    stream: CodecStream,
  ): Task<ClusterProbe | undefined> {
    const blocks = yield* sampleAt(reader, header, header.dataStart);
    if (blocks.length < 3 || !stampAll(stream, header, initialState(stream), blocks).regular)
      return undefined;
    const durations = new Set(blocks.slice(0, -1).map(({ packets }) => countFrames(stream, packets)));
    // The end of an overlapping packet lies on a grid of half a short block, at a phase that its own size gives.
    const grid = stream.overlaps ? 2 * stream.grid : stream.grid;
    const step = grid === 1 && durations.size === 1 ? [...durations][0] : grid;
    return header.tick * stream.format.sampleRate < step / 2
      ? new ClusterProbe(reader, header, stream, blocks, step)
      : undefined;
  }

  /** The first cluster between two offsets. */
  *markAfter(offset: number, limit: number): Task<ClusterMark | undefined> {
    const [reader, header, stream] = [this.#reader, this.#header, this.#stream];
    reader.position = offset;
    if (!this.regular || !(yield* findCluster(reader, limit))) return undefined;
    const cluster = reader.position;
    const blocks = yield* sampleAt(reader, header, cluster);
    const timed = stream.overlaps ? 1 : 0;
    if (blocks.length <= timed) return undefined;
    const lastOf = ({ packets }: Block) => packets[packets.length - 1];
    const phase = this.#base + timed * countFrames(stream, [lastOf(this.#first), lastOf(blocks[0])]);
    const stated = this.#zero + blocks[timed].time * stream.format.sampleRate;
    const exact = phase + this.#step * Math.round((stated - phase) / this.#step);
    const position = exact - timed * countFrames(stream, blocks[0].packets);
    const state = { ...initialState(stream), position, zero: this.#zero };
    this.regular =
      Math.abs(exact - stated) <= 1.05 * header.tick * stream.format.sampleRate &&
      Math.abs(position) <= MAX_STATED_COUNT &&
      stampAll(stream, header, state, blocks).regular;
    return this.regular ? { offset: cluster, position, header, state } : undefined;
  }
}
