// Serves a format that may trim only its last packet. Where recordings meet, their padding and delay are kept as audio.

import { endOf, fullDuration, type Packet } from '../../core/packet.js';
import type { Warn } from '../../core/warnings.js';

export class Untrimmer {
  /** The samples by which the audio has become longer. */
  added = 0;
  readonly #warn: Warn;
  /** The position at which the packets that were given out end. */
  #end = Number.NEGATIVE_INFINITY;
  /** A packet with padding. Only what follows shows whether it is the last. */
  #held: Packet | undefined;

  constructor(warn: Warn) {
    this.#warn = warn;
  }

  push(packets: readonly Packet[]): Packet[] {
    const list: Packet[] = [];
    for (const packet of packets) {
      if (this.#held && packet.duration === 0 && packet.padding) continue;
      if (this.#held) list.push(...this.flush());
      this.#lengthen(this.#end - (packet.position + this.added));
      const moved = this.added > 0 ? { ...packet, position: packet.position + this.added } : packet;
      this.#end = endOf(moved);
      if (moved.padding) this.#held = moved;
      else list.push(moved);
    }
    return list;
  }

  /** Gives out the packet that is held in full, because others may follow it. */
  flush(): Packet[] {
    return this.end().map((packet) => {
      this.#lengthen(packet.padding ?? 0);
      this.#end = packet.position + fullDuration(packet);
      return { ...packet, duration: fullDuration(packet), padding: 0 };
    });
  }

  end(): Packet[] {
    const packets = this.#held ? [this.#held] : [];
    this.#held = undefined;
    return packets;
  }

  #lengthen(frames: number): void {
    if (frames <= 0) return;
    if (this.added === 0)
      this.#warn(
        'This format cannot trim where two pieces of audio meet, so a few milliseconds were added there. The ogg and mka formats keep the exact length.',
      );
    this.added += frames;
  }
}
