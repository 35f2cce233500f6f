// Reads the bytes of samples. In a video they lie between the pictures, which are not fetched where that pays.

import { CodecError } from '../../../bindings/error.js';
import { type Task, wait } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import type { HeldBytes } from './held-bytes.js';
import type { Span } from './sample-table.js';

const MAX_SAMPLE_BYTES = 2 ** 24;
/** A gap up to this size is read through, which costs less than another request. */
const NEAR_BYTES = 1 << 15;
/** So many ranges are asked for at once, as browsers allow for one host, and each has so many bytes at most. */
const PARALLEL_RANGES = 6;
const LONGEST_RANGE = 1 << 20;

/** Returns the first ranges of the file that hold some spans, with far gaps between them. */
function rangesOf(spans: readonly Span[]): Span[] {
  const ranges: { offset: number; size: number }[] = [];
  for (const { offset, size } of spans) {
    const last = ranges.at(-1);
    const gap = last ? offset - last.offset - last.size : -1;
    if (last && gap >= 0 && gap <= NEAR_BYTES) last.size += gap + size;
    else if (ranges.length < PARALLEL_RANGES) ranges.push({ offset, size });
    else break;
  }
  const tooLong = ranges.findIndex(({ size }) => size > LONGEST_RANGE || size === 0);
  return tooLong < 0 ? ranges : ranges.slice(0, tooLong);
}

/** Adds to `found` the bytes of the next spans that lie whole in `bytes`, which start at an offset of the file. */
function take(spans: readonly Span[], found: Uint8Array[], bytes: Uint8Array, start: number): void {
  while (found.length < spans.length) {
    const { offset, size } = spans[found.length];
    if (offset < start || offset + size > start + bytes.length) return;
    found.push(bytes.subarray(offset - start, offset - start + size));
  }
}

export class SampleReader {
  readonly #reader: ByteReader;
  readonly #held: HeldBytes | undefined;
  /** The samples that were read ahead of their turn, by their offsets. A stream could not give them again. */
  readonly #kept = new Map<number, Uint8Array>();
  /** The end of the bytes that were read last. */
  #end = 0;

  constructor(reader: ByteReader, held: HeldBytes | undefined) {
    this.#reader = reader;
    this.#held = held;
  }

  /** Whether a sample can be read now, without loss to those that come before it in the file. */
  reaches({ offset, size }: Span): boolean {
    return this.#reader.seekable || offset + size <= (this.#held?.end ?? 0);
  }

  /** Returns the bytes of the first spans: those that are at hand, and none only if the file ends inside the first. */
  *read(spans: readonly Span[]): Task<Uint8Array[]> {
    const [{ offset, size }] = spans;
    if (size > MAX_SAMPLE_BYTES)
      throw new CodecError('limit', `This MP4 file has a packet of more than ${MAX_SAMPLE_BYTES} bytes.`);
    const kept = this.#kept.get(offset);
    if (kept?.length === size) return [kept];
    const reader = this.#readerOf(offset);
    const found: Uint8Array[] = [];
    reader.position = offset;
    if (reader.buffered.length < size) yield* this.#readRanges(reader, spans, found);
    if (found.length > 0) return found;
    // Reads grow only while each starts where the last one ended, so a near gap is read too.
    const isNear = reader.seekable && offset > this.#end && offset <= this.#end + NEAR_BYTES;
    const start = isNear && reader.buffered.length === 0 ? this.#end : offset;
    reader.position = start;
    const bytes = yield* reader.fill(offset + size - start);
    this.#end = start + bytes.length;
    take(spans, found, bytes, start);
    return found;
  }

  /** Returns the bytes of all the spans, or of those before the end of the file. */
  *readAll(spans: readonly Span[]): Task<Uint8Array[]> {
    const all: Uint8Array[] = [];
    while (all.length < spans.length) {
      const found = yield* this.read(spans.slice(all.length, all.length + 256));
      if (found.length === 0) break;
      all.push(...found.map((bytes) => bytes.slice()));
    }
    return all;
  }

  /** Reads as `readAll` does, and keeps the bytes for when their turn comes. */
  *readAhead(spans: readonly Span[]): Task<Uint8Array[]> {
    const all = yield* this.readAll(spans);
    if (!this.#reader.seekable)
      for (const [i, bytes] of all.entries()) this.#kept.set(spans[i].offset, bytes);
    return all;
  }

  /** Returns the part of a span that lies before the end of the file. */
  readRest({ offset, size }: Span): Task<Uint8Array> {
    const reader = this.#readerOf(offset);
    reader.position = offset;
    return reader.peek(size);
  }

  #readerOf(offset: number): ByteReader {
    return this.#held && offset < this.#held.end ? this.#held.reader : this.#reader;
  }

  /** Fetches samples that lie far apart with a request each, from a source that can. It may find none. */
  *#readRanges({ source }: ByteReader, spans: readonly Span[], found: Uint8Array[]): Task<void> {
    const ranges = source.readRange ? rangesOf(spans) : [];
    if (ranges.length < 2) return;
    const parts = yield* wait(
      Promise.all(ranges.map(({ offset, size }) => source.readRange?.(offset, size))),
    );
    for (const [i, bytes] of parts.entries()) if (bytes) take(spans, found, bytes, ranges[i].offset);
  }
}
