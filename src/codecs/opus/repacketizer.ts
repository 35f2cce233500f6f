// Splits and joins timed Opus packets so that they have one duration, without decoding them.

import { checkNumber } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { endOf, fullDuration, type Packet, trimmedAt } from '../../core/packet.js';
import type { Warn } from '../../core/warnings.js';
import { canJoin, joinFrames, type OpusFrame, splitPacket } from './frames.js';

export class Repacketizer {
  readonly #wanted: number;
  readonly #streams: number;
  readonly #warn: Warn;
  #frames: OpusFrame[] = [];
  /** The packet that the waiting frames start, with their position and duration. */
  #waiting: Packet | undefined;

  constructor(durationMs: number, streams: number, warn: Warn) {
    this.#wanted = 48 * checkNumber('packetDurationMs', durationMs, 2.5, 120);
    if (this.#wanted % 120 !== 0) throw wrongArgument('packetDurationMs', 'a multiple of 2.5', durationMs);
    this.#streams = streams;
    this.#warn = warn;
  }

  /** Returns the packets that are complete. One ends early at a gap, and where the encoder changed its mode. */
  push(packet: Packet): Packet[] {
    const isRight = !this.#waiting && fullDuration(packet) === this.#wanted;
    const frames = isRight ? undefined : splitPacket(packet.data, this.#streams);
    if (!frames) return [...this.flush(), packet];
    const follows = this.#waiting && endOf(this.#waiting) === packet.position && !packet.config;
    const done = follows ? [] : this.flush();
    let { position, config } = packet;
    for (const frame of frames) {
      // A frame of nothing but padding is left out.
      if (position >= endOf(packet) && position > packet.position) break;
      const fits = this.#waiting && this.#waiting.duration + frame.duration <= this.#wanted;
      if (!(fits && canJoin(this.#frames, frame))) done.push(...this.flush());
      if (frame.duration > this.#wanted)
        this.#warn(
          `Some Opus frames last ${frame.duration / 48} ms, and cannot be split without encoding them again.`,
        );
      const { data } = packet;
      const start = this.#waiting ?? { data, position, duration: 0, config };
      this.#waiting = trimmedAt({ ...start, duration: start.duration + frame.duration }, endOf(packet));
      this.#frames.push(frame);
      [position, config] = [position + frame.duration, undefined];
      if (this.#waiting.padding || this.#waiting.duration >= this.#wanted) done.push(...this.flush());
    }
    return done;
  }

  /** Returns the frames that are waiting, as a shorter packet. */
  flush(): Packet[] {
    const packets = this.#waiting ? [{ ...this.#waiting, data: joinFrames(this.#frames) }] : [];
    [this.#waiting, this.#frames] = [undefined, []];
    return packets;
  }
}
