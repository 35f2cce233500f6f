// A position in the packets of a file. Seeking and its pre-roll are here, for decoding and for copying alike.

import type { CodecStream } from '../core/codec.js';
import { type Demuxer, isMeasured, linkAt, type PacketBatch } from '../core/demuxer.js';
import { endOf, type Packet } from '../core/packet.js';
import type { Task } from '../core/task.js';

/** Pauses before a target may hide the packets of its pre-roll, which takes another jump for each. */
const MAX_JUMPS = 8;

/** The samples that have to be decoded before a target. Undefined asks for the packet that holds it and no more. */
export type PreRoll = (stream: CodecStream) => number | undefined;

/** Drops the packets that are not needed for `target`, and returns the samples of the pre-roll that are lacking. */
function keepPreRoll(
  packets: Packet[],
  target: number,
  { overlaps }: CodecStream,
  preRoll: number | undefined,
): number {
  const found = packets.findIndex((packet) => endOf(packet) > target);
  let first = found < 0 ? packets.length : found;
  let lacking = (preRoll ?? 0) - Math.max(target - (packets[first]?.position ?? target), 0);
  while (first > 0 && lacking > 0) lacking -= packets[--first].duration;
  const needsOverlap = overlaps && preRoll !== undefined;
  packets.splice(0, needsOverlap ? first - 1 : first);
  return Math.max(lacking, needsOverlap && first === 0 ? 1 : 0);
}

export class PacketCursor {
  readonly demuxer: Demuxer;
  readonly #checkSeconds: (seconds: number, isAll?: boolean) => void;
  readonly #wasMeasured: boolean;
  /** The packets that a seek has read beyond. */
  #waiting: PacketBatch | undefined;
  /** The end of the packets that the demuxer has given, as a position and as a time. */
  #end = 0;
  #seconds = 0;

  /** `checkSeconds` is told how far reading has come and whether a stream ends there. It throws if that is too far. */
  constructor(demuxer: Demuxer, checkSeconds: (seconds: number, isAll?: boolean) => void = () => {}) {
    this.demuxer = demuxer;
    this.#wasMeasured = isMeasured(demuxer);
    this.#checkSeconds = checkSeconds;
  }

  /** Returns the packets that are at hand, which may be none, and undefined at the end. */
  *next(): Task<PacketBatch | undefined> {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    if (waiting) return waiting;
    const batch = yield* this.demuxer.next();
    const last = batch?.packets.at(-1);
    if (batch && last && endOf(last) > this.#end) {
      this.#seconds += (endOf(last) - this.#end) / batch.link.sampleRate;
      this.#end = endOf(last);
      this.#checkSeconds(this.#seconds);
    }
    if (!batch && !this.#wasMeasured) this.#checkSeconds(this.#seconds, true);
    return batch;
  }

  /** Takes back the batch that `next` has just returned. */
  putBack(batch: PacketBatch): void {
    this.#waiting = batch;
  }

  /** Goes to the first packet that is needed for the audio from `target` on. `position` is where the caller stands. */
  *seek(target: number, preRollOf: PreRoll, position: number): Task<void> {
    const { demuxer } = this;
    if (!demuxer.seekable) {
      if (target < position) yield* this.#jump(0);
      if (target > 0) yield* this.#skipTo(target, preRollOf);
      return;
    }
    const { index, start } = linkAt(demuxer.links, target);
    const preRoll = preRollOf(demuxer.links[index].stream);
    let from = Math.max(target - (preRoll ?? 0), start);
    for (let jumps = 1; ; jumps++) {
      yield* this.#jump(from);
      // From the start of a link, a decoder is given all that it would be given without a seek.
      if (from === start && preRoll !== undefined && target - start <= preRoll) return;
      const lacking = yield* this.#skipTo(target, preRollOf);
      if (lacking <= 0 || from === start || jumps === MAX_JUMPS) return;
      from = Math.max(Math.min(from, this.#waiting?.packets[0]?.position ?? from) - lacking, start);
    }
  }

  *#jump(position: number): Task<void> {
    yield* this.demuxer.seek(position);
    [this.#waiting, this.#end, this.#seconds] = [
      undefined,
      position,
      this.#wasMeasured ? 0 : position / this.demuxer.links[0].sampleRate,
    ];
  }

  /** Reads on to the packet that holds `target`, and returns the samples of the pre-roll that are lacking. */
  *#skipTo(target: number, preRollOf: PreRoll): Task<number> {
    let kept: { link: PacketBatch['link']; packets: Packet[]; ends?: boolean } | undefined;
    for (let batch = yield* this.next(); batch; batch = yield* this.next()) {
      const { link, ends } = batch;
      const packets = [...(kept?.link === link ? kept.packets : []), ...batch.packets];
      const lacking = keepPreRoll(packets, target, link.stream, preRollOf(link.stream));
      kept = { link, packets, ends };
      if (packets.length === 0 || endOf(packets[packets.length - 1]) <= target) continue;
      this.#waiting = kept;
      return lacking;
    }
    return 0;
  }
}
