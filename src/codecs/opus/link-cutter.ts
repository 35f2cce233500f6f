// Times an encoder's Opus packets, and cuts them into links that play without a gap between them.

import { packetSamples } from '../../../bindings/opus/packet.js';
import { endOf, type Packet, trimmedAt } from '../../core/packet.js';

/** A link starts with the packets of the 80 ms before it, which its decoder needs and drops. */
const PRE_ROLL = 3840;

export class LinkCutter {
  /** Where each link ends that has not ended yet, at 48 kHz. The last is infinite until the audio ends. */
  readonly ends: number[] = [Number.POSITIVE_INFINITY];
  readonly #recent: Packet[] = [];

  /** Ends the last link at a position. With `more`, another follows it. */
  cut(position: number, more: boolean): void {
    this.ends.splice(-1, 1, position, ...(more ? [Number.POSITIVE_INFINITY] : []));
  }

  /** Returns the packet with its time. If it ends a link, the packets that start the next one follow it. */
  add(data: Uint8Array, delay: number): Packet[] {
    const recent = this.#recent;
    const position = recent.length > 0 ? endOf(recent[recent.length - 1]) : -delay;
    const packet = { data, position, duration: packetSamples(data) };
    while (recent.length > 1 && position - recent[1].position >= PRE_ROLL) recent.shift();
    recent.push(packet);
    const packets: Packet[] = [];
    while (this.ends[0] <= endOf(packet)) {
      packets.push({ ...trimmedAt(packet, this.ends.shift() as number), last: true });
      if (this.ends.length === 0) return packets;
      packets.push(...recent.slice(0, -1));
    }
    return [...packets, packet];
  }
}
