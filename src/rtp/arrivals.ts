// What the packets of one source tell by when they come: loss, order, and how long they are on their way.

import type { RtpPacket } from '../containers/rtp.js';

/** The packets whose transit times count, and the sequence numbers in which a duplicate is noticed. */
const WINDOW = 512;
const REMEMBERED = 1024;
/** Sequence numbers that jump further than these have started anew (RFC 3550, appendix A.1). */
const [MAX_DROPOUT, MAX_MISORDER] = [3000, 100];
/** The share of packets that are waited for. */
const IN_TIME = 0.99;
/** Until this many packets have come, the spread is taken to be at least so large. */
const SETTLING = { packets: 32, spreadMs: 30 };

export interface ArrivalCounts {
  packets: number;
  lost: number;
  duplicates: number;
  reordered: number;
}

export class Arrivals {
  readonly ssrc: number;
  readonly payloadType: number;
  /** The packets so far. */
  count = 0;
  /** As in RFC 3550. */
  jitterMs = 0;
  /** A transit time is the arrival less the media time: the shortest of late, and one that few exceed. */
  earliestMs = 0;
  latestMs = 0;
  /** The packets since the last one that came after a gap. */
  sinceLoss = Number.POSITIVE_INFINITY;
  readonly #counts: ArrivalCounts;
  readonly #seen = new Float64Array(REMEMBERED).fill(Number.NaN);
  readonly #transits = new Float64Array(WINDOW);
  readonly #sorted = new Float64Array(WINDOW);
  readonly #first: number;
  /** Both go on where the packets' own numbers wrap around. */
  #sequence: number;
  #timestamp: number;

  constructor({ ssrc, payloadType, sequence, timestamp }: RtpPacket, counts: ArrivalCounts) {
    this.ssrc = ssrc;
    this.payloadType = payloadType;
    this.#counts = counts;
    this.#first = sequence;
    this.#sequence = sequence - 1;
    this.#timestamp = timestamp;
  }

  /** The nearest time that ends in these 32 bits. */
  unwrap(timestamp: number): number {
    return this.#timestamp + ((timestamp - this.#timestamp) | 0);
  }

  /** Whether a packet's sequence number belongs to the run so far. */
  continuesWith({ sequence, timestamp }: RtpPacket): boolean {
    const step = this.#stepTo(sequence);
    return step <= MAX_DROPOUT && (step >= -MAX_MISORDER || this.unwrap(timestamp) <= this.#timestamp);
  }

  /** Returns false for a duplicate. */
  add(sequence: number, timestamp: number, transitMs: number): boolean {
    const step = this.#stepTo(sequence);
    if (!this.notice(sequence)) {
      this.#counts.duplicates++;
      return false;
    }
    this.#counts.packets++;
    this.sinceLoss = step > 1 ? 0 : this.sinceLoss + 1;
    if (step > 0) this.#timestamp = timestamp;
    else this.#counts.reordered++;
    this.#addTransit(transitMs);
    return true;
  }

  /** Keeps the count of losses, for which a packet with no audio matters too. Returns false for a duplicate. */
  notice(sequence: number): boolean {
    const counts = this.#counts;
    const step = this.#stepTo(sequence);
    const number = this.#sequence + step;
    if (this.#seen[number & (REMEMBERED - 1)] === number) return false;
    this.#seen[number & (REMEMBERED - 1)] = number;
    if (step > 0) {
      counts.lost += step - 1;
      this.#sequence = number;
    } else if (number >= this.#first && counts.lost > 0) counts.lost--;
    return true;
  }

  #stepTo(sequence: number): number {
    return ((sequence - this.#sequence) << 16) >> 16;
  }

  #addTransit(transitMs: number): void {
    if (this.count > 0)
      this.jitterMs += (Math.abs(transitMs - this.#transits[(this.count - 1) % WINDOW]) - this.jitterMs) / 16;
    this.#transits[this.count++ % WINDOW] = transitMs;
    const isSettling = this.count <= SETTLING.packets;
    if (!isSettling && this.count % 16 !== 0 && transitMs <= this.latestMs) return;
    this.#sorted.set(this.#transits);
    const sorted = this.#sorted.subarray(0, this.count).sort();
    this.earliestMs = sorted[0];
    this.latestMs = Math.max(
      sorted[Math.floor(IN_TIME * sorted.length)],
      sorted[0] + (isSettling ? SETTLING.spreadMs : 0),
    );
  }
}
