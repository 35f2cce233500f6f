// The audio that travels through a station.

import type { Tags } from '../metadata/tags.js';
import { joinPlanes } from '../pcm/planes.js';

export interface Block {
  /** Interleaved, in the station's format. Several readers may share them, so nobody changes them. */
  readonly samples: Float32Array;
  /** One object for a whole track. Another object means new tags. */
  readonly tags: Tags;
  /** Its track has no end to wait for, so a switch may leave it at any time. */
  readonly isEndless?: boolean;
  /** Frames of MP3 or AAC that are copied. The samples are then silent, and only keep the time. */
  readonly encoded?: Uint8Array;
}

export function joinSamples(blocks: readonly Block[]): Float32Array {
  return joinPlanes(
    blocks.map(({ samples }) => [samples]),
    1,
  )[0];
}

/** Blocks, and nulls that mark the ends of tracks. Lengths count the samples of all channels. */
export class BlockQueue {
  length = 0;
  readonly #items: (Block | null)[] = [];

  get isEmpty(): boolean {
    return this.#items.length === 0;
  }

  push(item: Block | null): void {
    if (item?.samples.length === 0) return;
    this.#items.push(item);
    this.length += item?.samples.length ?? 0;
  }

  putBack(block: Block): void {
    this.#items.unshift(block);
    this.length += block.samples.length;
  }

  /** At most `count` samples. Null for a mark, and if there is nothing. */
  take(count: number): Block | null {
    const block = this.#items.shift();
    if (!block) return null;
    this.length -= block.samples.length;
    if (block.samples.length <= count) return block;
    this.putBack({ ...block, samples: block.samples.subarray(count), encoded: undefined });
    return { ...block, samples: block.samples.subarray(0, count) };
  }

  /** `count` samples, or all, without the marks between them. */
  takeAll(count: number = this.length): Block[] {
    const blocks: Block[] = [];
    for (const rest = Math.max(this.length - count, 0); this.length > rest; ) {
      const block = this.take(this.length - rest);
      if (block) blocks.push(block);
    }
    return blocks;
  }

  clear(): void {
    this.#items.length = this.length = 0;
  }
}
