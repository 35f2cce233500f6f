// Where the samples of a track lie in the file (ISO/IEC 14496-12, section 8.7). In MP4, a sample is a packet, and a
// chunk is a run of samples without bytes between them.

import { viewOf } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { entryCount, field } from './boxes.js';
import type { TrackBoxes } from './movie.js';

/** A loop over a table lets other tasks run after so many entries. */
export const ENTRIES_PER_PAUSE = 1 << 15;

/** The size of every sample, or that of each. */
export type Sizes = number | Uint16Array | Uint32Array;

/** Some bytes of the file. */
export interface Span {
  readonly offset: number;
  readonly size: number;
}

/** Returns the index of the last of some rising numbers that is not above `value`, or 0. */
export function lastUpTo(numbers: ArrayLike<number>, value: number): number {
  let [low, high] = [0, numbers.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (numbers[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** It takes 16 bytes for each chunk, and 2 or 4 for each sample if their sizes differ. */
export class SampleTable {
  count: number;
  readonly #offsets: ArrayLike<number>;
  readonly #firstSamples: ArrayLike<number>;
  readonly #sizes: Sizes;

  /** `offsets` and `firstSamples` have an entry for each chunk. */
  constructor(offsets: ArrayLike<number>, firstSamples: ArrayLike<number>, sizes: Sizes, count: number) {
    this.#offsets = offsets;
    this.#firstSamples = firstSamples;
    this.#sizes = sizes;
    this.count = count;
  }

  get commonSize(): number | undefined {
    return typeof this.#sizes === 'number' ? this.#sizes : undefined;
  }

  /** The bytes of the samples from `first` up to `end`. */
  bytesOf(first = 0, end = this.count): number {
    const sizes = this.#sizes;
    if (typeof sizes === 'number') return sizes * (end - first);
    let bytes = 0;
    for (let sample = first; sample < end; sample++) bytes += sizes[sample];
    return bytes;
  }

  /** Returns up to `most` spans of the samples from `first` up to `end`. Each has up to `joined` samples of one chunk. */
  spans(first: number, end: number, most: number, joined = 1): Span[] {
    const spans: Span[] = [];
    let chunk = lastUpTo(this.#firstSamples, first);
    for (let sample = first; sample < end && spans.length < most; chunk++) {
      let offset = this.#offsets[chunk] + this.bytesOf(this.#firstSamples[chunk], sample);
      const chunkEnd = Math.min(this.#endOfChunk(chunk), end);
      while (sample < chunkEnd && spans.length < most) {
        const next = Math.min(sample + joined, chunkEnd);
        const size = this.bytesOf(sample, next);
        spans.push({ offset, size });
        offset += size;
        sample = next;
      }
    }
    return spans;
  }

  /**
   * Drops the samples from the first on that has no room in the file. `roomAt` gives the bytes that samples may take
   * from an offset on. Together they may take `total`, so that chunks at one place cannot make a small file endless.
   */
  *keepWithin(roomAt: (offset: number) => number, total: number, reader: ByteReader): Task<void> {
    const sizes = this.#sizes;
    let left = total;
    for (let chunk = 0; chunk < this.#offsets.length && this.#firstSamples[chunk] < this.count; chunk++) {
      if ((chunk + 1) % ENTRIES_PER_PAUSE === 0) yield* reader.pause();
      const first = this.#firstSamples[chunk];
      const bytes = this.bytesOf(first, this.#endOfChunk(chunk));
      let room = Math.max(Math.min(roomAt(this.#offsets[chunk]), left), 0);
      left -= bytes;
      if (bytes <= room) continue;
      if (typeof sizes === 'number') this.count = first + Math.floor(room / sizes);
      else for (this.count = first; sizes[this.count] <= room; this.count++) room -= sizes[this.count];
    }
  }

  /** Returns the same bytes as samples of one size, which are the blocks of PCM or ADPCM. */
  *inBlocks(
    blockBytes: number,
    bytesOfChunk: (first: number, end: number) => number,
    reader: ByteReader,
  ): Task<SampleTable> {
    const firstBlocks = new Float64Array(this.#offsets.length);
    let count = 0;
    for (let chunk = 0; chunk < firstBlocks.length; chunk++) {
      if ((chunk + 1) % ENTRIES_PER_PAUSE === 0) yield* reader.pause();
      firstBlocks[chunk] = count;
      const first = Math.min(this.#firstSamples[chunk], this.count);
      count += Math.floor(bytesOfChunk(first, this.#endOfChunk(chunk)) / blockBytes);
    }
    return new SampleTable(this.#offsets, firstBlocks, blockBytes, count);
  }

  #endOfChunk(chunk: number): number {
    return Math.min(
      chunk + 1 < this.#offsets.length ? this.#firstSamples[chunk + 1] : this.count,
      this.count,
    );
  }
}

/** The stz2 box is like stsz, with sizes of 4, 8 or 16 bits. */
function* readSizes({ stsz, stz2 }: TrackBoxes, reader: ByteReader): Task<{ sizes: Sizes; count: number }> {
  const body = stsz ?? stz2 ?? new Uint8Array(0);
  if (field(stsz, 4) > 0) return { sizes: field(stsz, 4), count: field(stsz, 8) };
  const bits = stsz ? 32 : body[7];
  const count = [4, 8, 16, 32].includes(bits) ? entryCount(body, 8, bits / 8) : 0;
  const view = viewOf(body);
  let sizes: Uint16Array | Uint32Array = new Uint16Array(count);
  for (let i = 0; i < count; i++) {
    if ((i + 1) % ENTRIES_PER_PAUSE === 0) yield* reader.pause();
    const size =
      bits === 32
        ? view.getUint32(12 + 4 * i)
        : bits === 4
          ? (body[12 + (i >> 1)] >> (i & 1 ? 0 : 4)) & 15
          : field(body, 12 + (i * bits) / 8, bits / 8);
    if (size > 0xffff && sizes.BYTES_PER_ELEMENT === 2) sizes = new Uint32Array(sizes);
    sizes[i] = size;
  }
  return { sizes, count };
}

/** A table, and why it ends before the track does, if it does. */
export interface ReadTable {
  readonly table: SampleTable;
  readonly endsEarly?: 'damaged' | 'other-codec';
}

/** Reads the samples that the moov box lists, as far as their descriptions are such as `fits` accepts. */
export function* readSampleTable(
  boxes: TrackBoxes,
  fits: (description: number) => boolean,
  fileStart: number,
  reader: ByteReader,
): Task<ReadTable> {
  const { stsc, stco, co64 } = boxes;
  const { sizes, count } = yield* readSizes(boxes, reader);
  const width = stco ? 4 : 8;
  const offsets = new Float64Array(entryCount(stco ?? co64, 4, width));
  const firstSamples = new Float64Array(offsets.length);
  // Each entry of stsc has the number of its first chunk, from 1, the samples in a chunk, and their description.
  const entries = entryCount(stsc, 4, 12);
  let [chunk, entry, listed] = [0, 0, 0];
  for (; chunk < offsets.length && listed < count; chunk++) {
    if ((chunk + 1) % ENTRIES_PER_PAUSE === 0) yield* reader.pause();
    while (entry + 1 < entries && field(stsc, 8 + 12 * (entry + 1)) <= chunk + 1) entry++;
    if (!fits(field(stsc, 16 + 12 * entry))) break;
    offsets[chunk] = fileStart + field(stco ?? co64, 8 + width * chunk, width);
    firstSamples[chunk] = listed;
    listed += field(stsc, 12 + 12 * entry);
  }
  const table = new SampleTable(
    offsets.subarray(0, chunk),
    firstSamples.subarray(0, chunk),
    sizes,
    Math.min(count, listed),
  );
  if (table.count === field(boxes.stsz ?? boxes.stz2, 8)) return { table };
  return { table, endsEarly: chunk < offsets.length && listed < count ? 'other-codec' : 'damaged' };
}
