// The packets of the part of a file that was asked for, with positions that count from the start of that part.

import type { CodedLink, PacketBatch } from '../../core/demuxer.js';
import { endOf, GAP_END, type Packet, trimmedAt } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import type { OpenPackets } from '../open.js';
import type { PreRoll } from '../packet-cursor.js';

/** The position at a time. The last link that is known holds all times beyond it. */
function positionAt(links: readonly CodedLink[], seconds: number): number {
  let [start, left] = [0, seconds];
  for (const [i, { length = Number.POSITIVE_INFINITY, sampleRate }] of links.entries()) {
    if (left * sampleRate < length || i === links.length - 1) return start + Math.round(left * sampleRate);
    [start, left] = [start + length, left - length / sampleRate];
  }
  return start;
}

export class PacketRange {
  /** The link of the first packet. It is known once `start` has run. */
  firstLink: CodedLink;
  readonly #file: OpenPackets;
  readonly #start: number;
  readonly #end: number;
  /** The link of the packets that were given last, and where those ended. */
  #link: CodedLink;
  #position = 0;
  #ahead: PacketBatch | undefined;
  #ended = false;

  constructor(file: OpenPackets) {
    const { links } = file.demuxer;
    const { start = 0, end = Number.POSITIVE_INFINITY } = file.range ?? {};
    this.#file = file;
    [this.#start, this.#end] = [positionAt(links, start), positionAt(links, end)];
    [this.#link, this.firstLink] = [links[0], links[0]];
  }

  /** The links with the lengths that they have inside the part. */
  get links(): CodedLink[] {
    let position = 0;
    const inside = () => Math.min(Math.max(position, this.#start), this.#end);
    return this.#file.demuxer.links.map((link) => {
      const start = inside();
      position += link.length ?? 0;
      return { ...link, length: link.length === undefined ? undefined : inside() - start };
    });
  }

  /** Goes to the start of the part, and returns the samples that its first packet has before it. */
  *start(preRoll: PreRoll): Task<number | undefined> {
    if (this.#start === 0) return undefined;
    yield* this.seek(0, preRoll);
    this.#ahead = yield* this.#file.packets.next();
    this.firstLink = this.#link = this.#ahead?.link ?? this.#link;
    return Math.max(this.#start - (this.#ahead?.packets[0]?.position ?? this.#start), 0);
  }

  *seek(position: number, preRoll: PreRoll): Task<void> {
    const target = Math.min(this.#start + position, this.#end);
    const { packets } = this.#file;
    if (this.#ahead) packets.putBack(this.#ahead);
    this.#ahead = undefined;
    yield* packets.seek(target, preRoll, this.#position);
    [this.#position, this.#ended] = [target, false];
  }

  /** The first packet of a later link has its `config`. Returns undefined at the end. */
  *next(): Task<PacketBatch | undefined> {
    const batch = this.#ended ? undefined : (this.#ahead ?? (yield* this.#file.packets.next()));
    this.#ahead = undefined;
    if (!batch || batch.packets.length === 0) return batch;
    const { link } = batch;
    let { packets } = batch;
    this.#position = endOf(packets[packets.length - 1]);
    if (this.#position >= this.#end) {
      const last = packets.findIndex((packet) => endOf(packet) >= this.#end);
      // A part that ends in a gap gets a packet of no bytes, which only marks where it ends.
      const inGap = packets[last].position >= this.#end;
      const end: Packet = inGap
        ? { data: GAP_END, position: this.#end, duration: 0 }
        : trimmedAt(packets[last], this.#end);
      [packets, this.#ended] = [[...packets.slice(0, last), end], true];
    }
    if (this.#start > 0)
      packets = packets.map((packet) => ({ ...packet, position: packet.position - this.#start }));
    if (link !== this.#link) packets = [{ ...packets[0], config: link.stream.config }, ...packets.slice(1)];
    this.#link = link;
    return { link, packets };
  }
}

/** A packet that only marks where a gap ends. */
export function isMarker({ data, duration, padding }: Packet): boolean {
  return data.length === 0 && duration === 0 && !padding;
}

/** The pre-roll of packets that are cut out of a stream. A codec that would need all before them gets a second. */
export const cutPreRoll: PreRoll = ({ preRoll, config }) => Math.min(preRoll, config.sampleRate);
