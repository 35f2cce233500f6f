// Decides what is heard next: a frame, its copy in the packet after it, concealment, or silence.
//
// Media time is in ticks of the RTP clock. The lag is how much later than wanted the audio comes out.

import { CodecError } from '../../bindings/error.js';
import { toGain } from '../pcm/mixer.js';
import type { RtpFrame } from './payload.js';
import { LONGEST_PERIOD_MS, SampleQueue } from './sample-queue.js';

/** What `JitterBuffer` needs of the decoder classes. */
export interface PacketDecoder {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frameSize: number;
  readonly concealed: boolean;
  decodeInto(packet: Uint8Array | null, target: Float32Array): number;
}

interface OpusLike extends PacketDecoder {
  readonly gainDb?: number;
  reset?(): void;
  decodeInto(
    packet: Uint8Array | null,
    target: Float32Array,
    options?: { frames?: number; fec?: boolean },
  ): number;
}

export interface PlayoutCounts {
  late: number;
  invalid: number;
  recoveredMs: number;
  concealedMs: number;
  stretchedMs: number;
  shortenedMs: number;
}

/** A lag between these is left alone. They lie more than a period apart, so that no change undoes the last. */
const [TOO_EARLY_MS, TOO_LATE_MS] = [-2, LONGEST_PERIOD_MS];
/** A greater lag is jumped over, and not worked off. */
const HOPELESS_MS = 600;
/** After a pause, a frame that is late by less than this is still played. */
const OVERDUE_MS = 250;
/** Splices come at least this often while there is a lag. */
const SPLICE_INTERVAL_MS = 80;
/** The speed changes by so much that a lag would be gone in this time, but by no more than a half. */
const [CATCH_UP_MS, MAX_SPEED_CHANGE] = [400, 0.5];
/** Reads come unevenly, so the lag is averaged over this time. */
const SMOOTHING_MS = 300;
/** A lag that changes by more than this is a new delay, and is not averaged. */
const UNEVEN_MS = 100;
/** A gap that has lasted longer is a pause. */
const PAUSE_MS = 100;
/** Concealment and comfort noise end after this time without a frame. */
const IDLE_MS = 1000;
/** No recording decodes to peaks of 12 dB above full scale, but damaged packets reach millions. */
const MAX_PEAK = 4;
const MAX_FRAMES = 4096;
/** Opus conceals in steps of 2.5 ms. */
const OPUS_STEP = 120;
const LONGEST_GAP_STEP_MS = 20;

export class Playout {
  readonly #decoder: OpusLike;
  readonly #isOpus: boolean;
  readonly #counts: PlayoutCounts;
  readonly #queue: SampleQueue;
  readonly #ticksPerMs: number;
  readonly #ticksPerSample: number;
  /** In the order of their times. */
  #frames: RtpFrame[] = [];
  /** Where decoding goes on, and where the last frame that came from a packet ended. */
  #position = Number.NaN;
  #heardUntil = Number.NEGATIVE_INFINITY;
  #lagMs = 0;
  /** The samples of each channel that have to go out before the next splice. */
  #untilSplice = 0;
  #sinceFrameMs = IDLE_MS;

  constructor(decoder: PacketDecoder, clockRate: number, isOpus: boolean, counts: PlayoutCounts) {
    this.#decoder = decoder;
    this.#isOpus = isOpus;
    this.#counts = counts;
    this.#queue = new SampleQueue(decoder.sampleRate, decoder.channels);
    this.#ticksPerMs = clockRate / 1000;
    this.#ticksPerSample = clockRate / decoder.sampleRate;
  }

  /** The media time of the next sample. NaN while nothing plays. */
  get timeMs(): number {
    return (this.#position - this.#queue.length * this.#ticksPerSample) / this.#ticksPerMs;
  }

  /** Forgets the frames and their times, for a stream with others. */
  restart(): void {
    [this.#frames, this.#position, this.#heardUntil] = [[], Number.NaN, Number.NEGATIVE_INFINITY];
  }

  add(frame: RtpFrame): void {
    const frames = this.#frames;
    const before = frames.findLastIndex(({ timestamp }) => timestamp <= frame.timestamp);
    // Where the position has gone back, the timeline has too, and its times are free again.
    const doneUntil = Math.min(this.#heardUntil, this.#position);
    if (frame.timestamp < doneUntil - frame.duration / 2) this.#counts.late++;
    else if (frames[before]?.timestamp !== frame.timestamp) frames.splice(before + 1, 0, frame);
    // Nobody reads.
    if (frames.length > MAX_FRAMES) frames.shift();
  }

  /** `wantedMs` is the media time that should come out now. */
  read(target: Float32Array, wantedMs: number): void {
    const queue = this.#queue;
    const { channels } = this.#decoder;
    this.#keepUp(wantedMs, this.#msOf(target.length / channels));
    for (let at = 0; at < target.length; ) {
      if (queue.length === 0) this.#produce();
      if (this.#untilSplice === 0) this.#splice();
      const end = queue.give(target, at, this.#untilSplice || queue.length);
      this.#untilSplice = Math.max(this.#untilSplice - (end - at) / channels, 0);
      at = end;
    }
  }

  /** The samples that are concealed at a time. Long Opus frames go in parts, so that a packet that comes is played soon. */
  get #gapStep(): number {
    const { frameSize, sampleRate } = this.#decoder;
    return this.#isOpus ? Math.min(frameSize, (LONGEST_GAP_STEP_MS * sampleRate) / 1000) : frameSize;
  }

  #msOf(samples: number): number {
    return (1000 * samples) / this.#decoder.sampleRate;
  }

  /** In a pause, time can be moved by whole frames and nobody hears it. */
  #keepUp(wantedMs: number, spanMs: number): void {
    const step = this.#gapStep * this.#ticksPerSample;
    const [next] = this.#frames;
    if (Number.isNaN(this.#position)) {
      if (!next) return;
      this.#position = next.timestamp;
      this.#sinceFrameMs = IDLE_MS;
    }
    const lagMs = wantedMs - this.timeMs;
    const isPause =
      this.#sinceFrameMs > 0 &&
      (Math.abs(lagMs) > (2 * step) / this.#ticksPerMs || this.#sinceFrameMs > PAUSE_MS);
    if (!isPause && lagMs < HOPELESS_MS) {
      const changeMs = lagMs - this.#lagMs;
      this.#lagMs += changeMs * (Math.abs(changeMs) > UNEVEN_MS ? 1 : Math.min(spanMs / SMOOTHING_MS, 1));
      return;
    }
    // A position after the wanted one would be concealed before its packet is due.
    const wanted = this.#position + step * Math.floor(((lagMs - TOO_EARLY_MS) * this.#ticksPerMs) / step);
    // What has come is heard, if that can be made up for.
    const latest = next && wanted - next.timestamp < OVERDUE_MS * this.#ticksPerMs ? next.timestamp : wanted;
    // After a short gap the next frame is played as soon as it comes. After a long one it waits for its time.
    const earliest = this.#sinceFrameMs > PAUSE_MS ? Number.NEGATIVE_INFINITY : this.#heardUntil;
    this.#position = Math.max(Math.min(wanted, Math.max(latest, this.#position)), earliest);
    this.#lagMs = wantedMs - this.timeMs;
  }

  #splice(): void {
    const queue = this.#queue;
    const shortens = this.#lagMs > TOO_LATE_MS;
    if (!(shortens || this.#lagMs < TOO_EARLY_MS) || this.#sinceFrameMs > 0) return;
    while (!queue.isFull && this.#frames[0]?.timestamp === this.#position) this.#produce();
    const changeMs = this.#msOf(queue.splice(shortens));
    this.#counts[shortens ? 'shortenedMs' : 'stretchedMs'] += Math.abs(changeMs);
    const speedChange = Math.min(Math.abs(this.#lagMs) / CATCH_UP_MS, MAX_SPEED_CHANGE);
    const waitMs = Math.min(Math.abs(changeMs) / speedChange, SPLICE_INTERVAL_MS);
    this.#untilSplice = Math.round((waitMs * this.#decoder.sampleRate) / 1000);
    this.#lagMs += changeMs;
  }

  /** Puts some more audio into the queue. */
  #produce(): void {
    const frames = this.#frames;
    // A frame that is only partly concealed is played whole. Else a stream that has shifted would be missed for good.
    while (frames.length > 0 && frames[0].timestamp + frames[0].duration <= this.#position) {
      frames.shift();
      this.#counts.late++;
    }
    const [next] = frames;
    const gap = next ? next.timestamp - this.#position : Number.POSITIVE_INFINITY;
    const step = this.#isOpus ? OPUS_STEP : (this.#decoder.frameSize * this.#ticksPerSample) / 2;
    if (!(gap < step)) this.#fill(gap, next);
    else if (this.#decode(frames.shift() as RtpFrame)) {
      this.#position = this.#heardUntil = next.timestamp + next.duration;
      this.#sinceFrameMs = 0;
    } else this.#counts.invalid++;
  }

  #decode({ data }: RtpFrame, lost?: number): boolean {
    try {
      // A frame of RTP is one packet, even where its size is a multiple of the decoder's packetBytes.
      const single = this.#isOpus ? undefined : { frames: this.#decoder.frameSize };
      return this.#accept(
        this.#decoder.decodeInto(data, this.#queue.input, lost ? { fec: true, frames: lost } : single),
      );
    } catch (error) {
      if (error instanceof CodecError && error.code === 'invalid-data') return false;
      throw error;
    }
  }

  /** Queues what the decoder has made, unless it is too loud to be audio. Then the decoder's state is spoilt too. */
  #accept(frames: number): boolean {
    const decoder = this.#decoder;
    const isAudio = this.#queue.peakOfInput(frames) <= MAX_PEAK * toGain(Math.max(decoder.gainDb ?? 0, 0));
    if (isAudio) this.#queue.accept(frames);
    else decoder.reset?.();
    return isAudio;
  }

  /** Stands in for a frame at the start of a gap that `next` ends. */
  #fill(gap: number, next: RtpFrame | undefined): void {
    const [decoder, queue] = [this.#decoder, this.#queue];
    const isIdle = this.#sinceFrameMs >= IDLE_MS;
    const whole = OPUS_STEP * Math.floor(gap / OPUS_STEP);
    const isLast = next !== undefined && whole === next.duration;
    const hasCopy = this.#isOpus && isLast && this.#position >= this.#heardUntil;
    // The last stretch before a packet is kept whole for that packet's copy of it.
    const room = next && whole > next.duration ? whole - next.duration : whole;
    let frames = this.#gapStep;
    if (this.#isOpus)
      frames = isLast
        ? whole / this.#ticksPerSample
        : Math.min(frames, room / this.#ticksPerSample || frames);
    const isFilled =
      !isIdle &&
      ((hasCopy && this.#decode(next, frames)) ||
        this.#accept(decoder.decodeInto(null, queue.input, this.#isOpus ? { frames } : undefined)));
    if (!isFilled) {
      queue.input.fill(0, 0, frames * decoder.channels);
      queue.accept(frames);
    }
    this.#position += frames * this.#ticksPerSample;
    if (isIdle) return;
    const isConcealed = decoder.concealed || !isFilled;
    this.#counts[isConcealed ? 'concealedMs' : 'recoveredMs'] += this.#msOf(frames);
    if (isConcealed) this.#sinceFrameMs += this.#msOf(frames);
    else this.#heardUntil = this.#position;
  }
}
