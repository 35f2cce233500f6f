// The packets of a link, one for each frame.

import { placeOf, secondsOf } from '../codecs/theora/head.js';
import type { Task } from '../core/task.js';
import type { StreamReader } from '../formats/ogg/stream-reader.js';
import { nextFrames, type VideoLink } from './link.js';

const MAX_GAP_SECONDS = 30;
const MAX_GAP_FRAMES = 4096;
const DUPLICATE = new Uint8Array(0);

/** Frames that granule positions pass over are filled in: as lost ones after missing pages, and else as duplicates. */
export class FramePackets {
  readonly stream: StreamReader;
  /** The number of the last frame that was given, within the link. */
  frame: number;
  readonly #link: VideoLink;
  /** Those still to give, last first, and the frames to fill in before them. */
  #packets: Uint8Array[] = [];
  #gap = 0;
  #lost = false;
  /** A few bytes must not claim hours, so a longer gap is jumped over. */
  readonly #longest: number;

  constructor(link: VideoLink, stream: StreamReader, next: number) {
    this.#link = link;
    this.stream = stream;
    this.frame = next - 1;
    this.#longest = Math.min(MAX_GAP_SECONDS / secondsOf(link.info, 1), MAX_GAP_FRAMES);
  }

  /** null is a lost frame, and undefined the end of the link. */
  *next(): Task<Uint8Array | null | undefined> {
    if (this.#packets.length === 0) {
      const batch = yield* nextFrames(this.stream);
      if (!batch) return undefined;
      const { page, packets, hole } = batch;
      const { info, origin } = this.#link;
      const gap =
        page.granule > 0n ? placeOf(info, page.granule).frame - origin - packets.length - this.frame : 0;
      this.#lost = hole && this.frame >= 0;
      this.#gap = gap > this.#longest ? 1 : Math.max(gap, 0);
      if (gap > this.#longest && gap < 2 ** 36) this.frame += gap - 1;
      this.#packets = packets.reverse();
    }
    this.frame++;
    if (this.#gap === 0) return this.#packets.pop();
    this.#gap--;
    return this.#lost ? null : DUPLICATE;
  }
}
