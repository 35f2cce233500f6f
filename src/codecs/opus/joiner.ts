import type { Bytes } from '../../core/bytes.js';
import { canJoin, joinFrames, type OpusFrame, splitPacket } from './frames.js';

/** Puts several of an encoder's packets of one stream into one. Where the mode changes, a packet ends early. */
export class PacketJoiner {
  readonly #count: number;
  readonly #frames: OpusFrame[] = [];
  #packets = 0;

  constructor(count: number) {
    this.#count = count;
  }

  /** With `last`, nothing is left waiting. */
  add(packet: Bytes, last: boolean): Bytes[] {
    if (this.#count === 1) return [packet];
    const frames = splitPacket(packet, 1) as OpusFrame[];
    const done = this.#packets > 0 && !canJoin(this.#frames, frames[0]) ? this.flush() : [];
    this.#frames.push(...frames);
    return ++this.#packets === this.#count || last ? [...done, ...this.flush()] : done;
  }

  flush(): Bytes[] {
    this.#packets = 0;
    return this.#frames.length > 0 ? [joinFrames(this.#frames.splice(0))] : [];
  }
}
