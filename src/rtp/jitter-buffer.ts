import { checkBytes, checkInteger, checkNumber } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { type BytesLike, isFloats } from '../../bindings/typed-arrays.js';
import { createFormat, type RtpFormatOptions } from './format.js';
import { parseRtp, type RtpPacket } from './packet.js';
import { PayloadCheck } from './payload-check.js';
import { type PacketDecoder, Playout } from './playout.js';
import { Source } from './source.js';

export interface JitterBufferOptions {
  readonly codec: RtpFormatOptions['codec'];
  /** A decoder of that codec, which stays the caller's to dispose. */
  readonly decoder: PacketDecoder;
  /** Packets of another type are passed over, unless they wrap this one as RED. By default it is the type that a source starts with. */
  readonly payloadType?: number;
  /** How long the fastest packets wait: from 20 up to 500 ms by default. */
  readonly minDelayMs?: number;
  readonly maxDelayMs?: number;
}

/** Counts from the start. */
export interface JitterStats {
  /** Those of the stream, each once. `lost` goes by sequence numbers, so a pause is no loss. */
  readonly packets: number;
  readonly lost: number;
  readonly duplicates: number;
  readonly reordered: number;
  /** Frames that came after their time. */
  readonly late: number;
  /** Packets that were damaged, or of another stream. */
  readonly invalid: number;
  /** Audio that came from FEC, and audio that was made up, which includes comfort noise. */
  readonly recoveredMs: number;
  readonly concealedMs: number;
  /** What was added and left out to follow the network and the sender's clock. */
  readonly stretchedMs: number;
  readonly shortenedMs: number;
  /** At present: as in RFC 3550, and how long the fastest packets wait. */
  readonly jitterMs: number;
  readonly delayMs: number;
}

/** A source that turns out not to be of the codec within so many packets is forgotten, with the frames that wait. */
const PROBATION = 8;
/** Without the option, another type takes over after more packets in a row than the first has had, or than these. */
const TYPE_TAKEOVER = 250;
/** After a loss, the next packet is waited for too, as it may hold a copy. That ends after so many without one. */
const FEC_PACKETS = 500;
const MARGIN_MS = 4;

function checkTime(nowMs: number): void {
  if (!Number.isFinite(nowMs))
    throw wrongArgument('The time', 'in milliseconds, such as performance.now()', nowMs);
}

/** Turns the RTP packets of one stream, as a network delivers them, into audio without gaps. */
export class JitterBuffer {
  readonly #clockRate: number;
  readonly #payloads: PayloadCheck;
  readonly #decoder: PacketDecoder;
  readonly #playout: Playout;
  readonly #isOpus: boolean;
  readonly #payloadType: number | undefined;
  readonly #minDelayMs: number;
  readonly #maxDelayMs: number;
  readonly #counts = {
    packets: 0,
    lost: 0,
    duplicates: 0,
    reordered: 0,
    late: 0,
    invalid: 0,
    recoveredMs: 0,
    concealedMs: 0,
    stretchedMs: 0,
    shortenedMs: 0,
    delayMs: 0,
  };
  #source: Source | undefined;
  #ofOtherTypes = 0;

  constructor(options: JitterBufferOptions) {
    options = watchOptions(options, ['codec', 'decoder', 'payloadType', 'minDelayMs', 'maxDelayMs']);
    const { codec, decoder, payloadType } = options;
    if (typeof decoder?.decodeInto !== 'function' || (codec === 'opus') !== 'finalRange' in decoder)
      throw wrongArgument('decoder', `a decoder of the codec ${codec}`, decoder);
    const { sampleRate, frameSize } = decoder;
    const format = createFormat({
      codec,
      sampleRate,
      frameDurationMs: sampleRate === 44100 ? 10 : (1000 * frameSize) / sampleRate,
    } as RtpFormatOptions);
    this.#payloadType =
      payloadType === undefined ? undefined : checkInteger('payloadType', payloadType, 0, 127);
    this.#minDelayMs = checkNumber(
      'minDelayMs',
      options.minDelayMs ?? Math.min(20, options.maxDelayMs ?? 20),
      0,
      2000,
    );
    this.#maxDelayMs = checkNumber(
      'maxDelayMs',
      options.maxDelayMs ?? Math.max(500, this.#minDelayMs),
      this.#minDelayMs,
      2000,
    );
    this.#clockRate = format.clockRate;
    this.#payloads = new PayloadCheck(format);
    this.#decoder = decoder;
    this.#isOpus = codec === 'opus';
    this.#playout = new Playout(decoder, format.clockRate, this.#isOpus, this.#counts);
    warnOfUnread(options);
  }

  get stats(): JitterStats {
    return { ...this.#counts, jitterMs: this.#source?.transits.jitterMs ?? 0 };
  }

  /** Takes a packet as it arrives. No content makes it throw. Both methods take the time of one steady clock. */
  push(datagram: BytesLike, nowMs: number): void {
    checkTime(nowMs);
    const parsed = parseRtp(checkBytes('The packet', datagram));
    if (typeof parsed === 'string') {
      this.#counts.invalid++;
      return;
    }
    const packet = this.#isOpus ? this.#payloads.unwrap(parsed) : parsed;
    const frames = this.#hasAudio(packet, parsed.payloadType) && this.#payloads.unpack(packet);
    if (this.#source && this.#source.count < PROBATION && this.#payloads.isForeign(this.#source)) {
      this.#source = undefined;
      this.#playout.restart();
    }
    if (!frames) {
      this.#counts.invalid++;
      return;
    }
    this.#source ??= new Source(packet, this.#clockRate, this.#maxDelayMs, this.#counts);
    const time = this.#source.place(packet, frames, nowMs);
    if (time === undefined) return;
    for (const { data, duration, timestamp } of frames)
      this.#playout.add({
        data: new Uint8Array(data),
        duration,
        timestamp: time + timestamp - packet.timestamp,
      });
  }

  /** Fills all of `target` with interleaved samples, which are silence until a stream plays. */
  readInto(target: Float32Array, nowMs: number): void {
    checkTime(nowMs);
    const { sampleRate, channels, frameSize } = this.#decoder;
    if (!isFloats(target) || target.length % channels !== 0)
      throw wrongArgument('The target', `a Float32Array with whole frames of ${channels}`, target);
    const { earliestMs = 0, latestMs = 0 } = this.#source?.transits ?? {};
    const sinceLoss = this.#source?.sinceLoss ?? FEC_PACKETS;
    const ahead = target.length / channels + (this.#isOpus && sinceLoss < FEC_PACKETS ? frameSize : 0);
    const neededMs = latestMs - earliestMs + (1000 * ahead) / sampleRate + MARGIN_MS;
    const delayMs = Math.min(Math.max(neededMs, this.#minDelayMs), this.#maxDelayMs);
    this.#playout.read(target, nowMs - earliestMs - delayMs);
    const spanMs = (1000 * target.length) / channels / sampleRate;
    this.#counts.delayMs = Math.max(nowMs + spanMs - earliestMs - this.#playout.timeMs, 0) || 0;
  }

  /**
   * A source may send other things between its audio, such as the keys of a telephone, or mere padding. `sentType` is
   * the type in the datagram's header, which for RED is not that of the packet inside.
   */
  #hasAudio(packet: RtpPacket, sentType: number): boolean {
    const known = this.#source?.ssrc === packet.ssrc ? this.#source : undefined;
    const ownType = this.#payloadType ?? known?.payloadType ?? sentType;
    const isOwnType = ownType === packet.payloadType || ownType === sentType;
    if (known) this.#ofOtherTypes = isOwnType ? 0 : this.#ofOtherTypes + 1;
    const takesOver =
      this.#payloadType === undefined && this.#ofOtherTypes > Math.min(known?.count ?? 0, TYPE_TAKEOVER);
    if ((isOwnType || takesOver) && packet.payload.length > 0) return true;
    known?.passOver(packet);
    return false;
  }
}
