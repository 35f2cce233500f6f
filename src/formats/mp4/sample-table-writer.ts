// Collects the sizes and durations of a track's samples, and writes them as the tables of an stbl box.

import { type Bytes, concat } from '../../core/bytes.js';
import { fullBox, MAX_UINT32, u32, words } from './box-writer.js';

/** A chunk of AAC then lasts about half a second. */
export const SAMPLES_PER_CHUNK = 20;

/** The samples lie one after the other in the file. Each takes four bytes of memory. */
export class SampleTableWriter {
  count = 0;
  /** The sums of the sizes and of the durations. */
  bytes = 0;
  ticks = 0;
  #sizes = new Uint32Array(256);
  /** For each run of samples that last equally long, their number and their duration. */
  readonly #runs: number[] = [];

  add(bytes: number, ticks: number): void {
    if (this.count === this.#sizes.length) {
      const larger = new Uint32Array(2 * this.count);
      larger.set(this.#sizes);
      this.#sizes = larger;
    }
    this.#sizes[this.count++] = bytes;
    if (this.#runs.at(-1) === ticks) this.#runs[this.#runs.length - 2]++;
    else this.#runs.push(1, ticks);
    this.bytes += bytes;
    this.ticks += ticks;
  }

  /** Returns the boxes for samples that start at `offset` in the file. */
  write(offset: number): Bytes {
    const { count } = this;
    const [wholeChunks, rest] = [Math.floor(count / SAMPLES_PER_CHUNK), count % SAMPLES_PER_CHUNK];
    // A run of chunks is the number of its first one, the samples in each, and the number of their description.
    const chunkRuns = [
      ...(wholeChunks ? [1, SAMPLES_PER_CHUNK, 1] : []),
      ...(rest ? [wholeChunks + 1, rest, 1] : []),
    ];
    return concat([
      fullBox('stts', 0, 0, u32(this.#runs.length / 2), words(this.#runs)),
      fullBox('stsc', 0, 0, u32(chunkRuns.length / 3), words(chunkRuns)),
      fullBox('stsz', 0, 0, u32(0), u32(count), words(this.#sizes.subarray(0, count))),
      this.#chunkOffsets(offset),
    ]);
  }

  #chunkOffsets(start: number): Bytes {
    const offsets: number[] = [];
    for (let sample = 0, offset = start; sample < this.count; offset += this.#sizes[sample++])
      if (sample % SAMPLES_PER_CHUNK === 0) offsets.push(offset);
    if (start + this.bytes <= MAX_UINT32) return fullBox('stco', 0, 0, u32(offsets.length), words(offsets));
    const halves = offsets.flatMap((offset) => [Math.floor(offset / 2 ** 32), offset % 2 ** 32]);
    return fullBox('co64', 0, 0, u32(offsets.length), words(halves));
  }
}
