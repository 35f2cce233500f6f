// The source that is being played, and the place of its packets on one timeline.
//
// A packet that does not fit the stream so far is a stray, and is passed over. Strays that keep coming are a step of
// the sender's numbers, a restart or another source. They take over, and are put on the timeline where a packet that
// arrives at that moment belongs. Neither the waiting audio nor what is known of the network is lost by that.

import type { RtpPacket } from './packet.js';
import { type RtpFrame, spanOf } from './payload.js';
import { type ArrivalCounts, Sequence } from './sequence.js';
import { Transits } from './transits.js';

/** So many strays in a row take over, or two that hold this much audio. */
const TAKEOVER = { packets: 3, ms: 120 };
/** Sequence numbers that jump further than this have started anew (RFC 3550, appendix A.1). */
const MAX_DROPOUT = 3000;
/** The sequence numbers that one frame may use up, as it has up to 15 fragments. */
const MAX_STEP = 16;
/** A stream that runs this much later than usual has stalled, and a timestamp that goes back this far has stepped. */
const SLIP_MS = 40;
/** A timestamp that skips ahead, and so comes this much earlier than any other, has stepped. */
const LEAP_MS = 150;
/** The share of a pause by which the sender's clock may have gained. */
const MAX_DRIFT = 0.001;
/** Used numbers that come again this much later than usual, with nothing else for this long, are a restart. */
const REPEAT = { lateMs: 100, forMs: 80 };
/** A packet that is this much overtaken is of another stream. */
const STALE_MS = 3000;

export class Source {
  ssrc: number;
  payloadType: number;
  /** The packets since it took over. */
  count = 0;
  /** The packets since the last one that came after a gap. */
  sinceLoss = Number.POSITIVE_INFINITY;
  readonly transits: Transits = new Transits();
  readonly #counts: ArrivalCounts & { invalid: number };
  readonly #ticksPerMs: number;
  readonly #slipMs: number;
  readonly #leapMs: number;
  #sequence: Sequence;
  /** The newest packet's timestamp, its time on the timeline, and the ticks of audio that it has. */
  #timestamp: number;
  #time: number;
  #span: number;
  /** The strays since the last packet that went on with the stream, and when the first of them came. */
  #strays = 0;
  #strayedMs = 0;
  /** When the last packet that was played came. */
  #arrivedMs = 0;

  constructor(
    first: RtpPacket,
    clockRate: number,
    maxDelayMs: number,
    counts: ArrivalCounts & { invalid: number },
  ) {
    this.ssrc = first.ssrc;
    this.payloadType = first.payloadType;
    this.#counts = counts;
    this.#ticksPerMs = clockRate / 1000;
    // A short buffer has no room even for smaller changes.
    this.#slipMs = Math.min(SLIP_MS, maxDelayMs / 4);
    this.#leapMs = Math.min(LEAP_MS, maxDelayMs / 3);
    this.#sequence = new Sequence(first.sequence, counts);
    this.#time = this.#timestamp = first.timestamp;
    this.#span = 10 * this.#ticksPerMs;
  }

  /** Counts a packet that is not played, so that it does not pass for lost. */
  passOver({ ssrc, sequence }: RtpPacket): void {
    if (ssrc === this.ssrc && Math.abs(this.#sequence.stepTo(sequence)) <= MAX_STEP)
      this.#sequence.add(sequence);
  }

  /** Gives a packet's time on the timeline, in ticks, or undefined if it is not to be played. */
  place(packet: RtpPacket, frames: readonly RtpFrame[], nowMs: number): number | undefined {
    const counts = this.#counts;
    const span = spanOf(frames) || this.#span;
    let time = this.#time + ((packet.timestamp - this.#timestamp) | 0);
    const kind = this.count === 0 ? 'next' : this.#classify(packet, time, nowMs);
    if (kind === 'next') this.#strays = 0;
    else if (kind !== 'overtaken') {
      if (this.#strays++ === 0) this.#strayedMs = nowMs;
      const needed = 2 * span >= TAKEOVER.ms * this.#ticksPerMs ? 2 : TAKEOVER.packets;
      if (this.#strays >= needed && (kind === 'stray' || nowMs - this.#strayedMs >= REPEAT.forMs)) {
        time = this.#takeOver(packet, time, frames[0]?.duration ?? span, nowMs);
      } else {
        const isStale = this.#transitOf(time, nowMs) > this.transits.earliestMs + STALE_MS;
        counts[
          kind === 'repeat' && !isStale && this.#sequence.has(packet.sequence) ? 'duplicates' : 'invalid'
        ]++;
        this.passOver(packet);
        return undefined;
      }
    }
    const step = this.#sequence.stepTo(packet.sequence);
    if (!this.#sequence.add(packet.sequence)) {
      counts.duplicates++;
      return undefined;
    }
    counts.packets++;
    this.sinceLoss = step > 1 && time > this.#time + this.#span ? 0 : this.sinceLoss + 1;
    if (step > 0 || this.count === 0)
      [this.#timestamp, this.#time, this.#span] = [packet.timestamp, time, span];
    else counts.reordered++;
    this.#addTransit(this.#transitOf(time, nowMs), nowMs, step > 0);
    this.count++;
    return time;
  }

  #transitOf(time: number, nowMs: number): number {
    return nowMs - time / this.#ticksPerMs;
  }

  /** A repeat has an old timestamp and a used sequence number, as a late duplicate and a restart both have. */
  #classify(packet: RtpPacket, time: number, nowMs: number): 'next' | 'overtaken' | 'repeat' | 'stray' {
    if (packet.ssrc !== this.ssrc || packet.payloadType !== this.payloadType) return 'stray';
    const { shortestMs, earliestMs, usualLatestMs } = this.transits;
    const step = this.#sequence.stepTo(packet.sequence);
    const ticks = time - this.#time;
    const [advanceMs, transitMs] = [ticks / this.#ticksPerMs, this.#transitOf(time, nowMs)];
    if (step <= 0) {
      if (ticks > 0) return 'stray';
      // A sender that starts again also uses the numbers of the packets that were lost the first time.
      const isAwaited =
        this.#strays === 0 && this.#sequence.isAwaited(packet.sequence) && transitMs < earliestMs + STALE_MS;
      return isAwaited || transitMs < usualLatestMs + REPEAT.lateMs ? 'overtaken' : 'repeat';
    }
    // In a burst, and where the sequence numbers skip as much as the timestamps, the network may be catching up.
    const isBurst = (nowMs - this.#arrivedMs) * this.#ticksPerMs < this.#span / 2;
    const catchesUp = isBurst || ticks <= step * this.#span;
    const soonestMs = catchesUp ? shortestMs : earliestMs;
    const leaps = ticks > this.#span && transitMs < soonestMs - this.#leapMs - MAX_DRIFT * advanceMs;
    const goesBack = advanceMs < -SLIP_MS && transitMs > earliestMs + SLIP_MS;
    const skipsNumbers = step > Math.min(MAX_STEP * Math.max(ticks / this.#span, 1), MAX_DROPOUT);
    return leaps || goesBack || skipsNumbers ? 'stray' : 'next';
  }

  /** Follows the packet's source and numbers from now on, and returns its time. `frame` is in ticks. */
  #takeOver(packet: RtpPacket, time: number, frame: number, nowMs: number): number {
    const { earliestMs, usualMs, usualLatestMs } = this.transits;
    const isSame = packet.ssrc === this.ssrc;
    const isNear = Math.abs(this.#sequence.stepTo(packet.sequence)) <= MAX_STEP;
    if (!(isSame && isNear && this.#sequence.isAwaited(packet.sequence)))
      this.#sequence = new Sequence(packet.sequence, this.#counts);
    [this.ssrc, this.payloadType, this.count, this.#strays] = [packet.ssrc, packet.payloadType, 0, 0];
    const transitMs = this.#transitOf(time, nowMs);
    if (isSame && transitMs > earliestMs - this.#slipMs && transitMs < usualLatestMs + this.#slipMs)
      return time;
    // A gap of whole frames can be concealed exactly.
    const gap = (nowMs - usualMs) * this.#ticksPerMs - this.#time - this.#span;
    return this.#time + this.#span + frame * Math.max(Math.round(gap / frame), 0);
  }

  /**
   * When even the newest packet is late, the stream has stalled. Whether the sender, its clock or the network did
   * shows only later, so the estimate moves to this packet at once. A burst after it takes the estimate back.
   */
  #addTransit(transitMs: number, nowMs: number, isNewest: boolean): void {
    const endsStall = isNewest && this.count > 0 && transitMs > this.transits.latestMs + this.#slipMs;
    this.#arrivedMs = nowMs;
    this.transits.add(transitMs, nowMs, endsStall);
  }
}
