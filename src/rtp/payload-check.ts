// Tells the codec's payloads from others, since a payload type means nothing without the session's description.
//
// Half of all random bytes are a well-formed Opus packet, so one packet proves little. But in a stream of the codec
// each packet lasts until the next one's timestamp, and in other data it seldom does.

import type { RtpPacket } from './packet.js';
import { type PayloadFormat, type RtpFrame, spanOf } from './payload.js';
import { parseRed } from './red.js';

/** A stream is played while its trust is not negative. Each packet that fits adds 1, and each other takes `misfit`. */
const TRUST = { least: -6, most: 6, misfit: 2 };
/** A longer gap between the timestamps of two packets in a row is a pause, even if no marker says so. */
const PAUSE_MS = 100;
/** The size of a telephone's key (RFC 4733), which comes alone and so cannot be told by its timestamps. */
const EVENT_BYTES = 4;
const MAX_STREAMS = 16;

/** What is known of the packets of one source and type. */
interface Stream {
  trust: number;
  /** The last packet that had frames, with the ticks of all of them and of the first one. */
  last?: { sequence: number; timestamp: number; span: number; frame: number; firstByte: number };
  /** The type that its packets wrap as redundant audio. */
  wraps?: number;
}

type StreamId = Pick<RtpPacket, 'ssrc' | 'payloadType'>;

export class PayloadCheck {
  readonly #format: PayloadFormat;
  readonly #streams = new Map<number, Stream>();

  constructor(format: PayloadFormat) {
    this.#format = format;
  }

  /** Whether the packets of this source and type have turned out to be something else than the codec's. */
  isForeign(id: StreamId): boolean {
    return this.#streamOf(id).trust < 0;
  }

  /**
   * Gives the primary packet of redundant audio, and any other packet as it is. A stream is known to be redundant
   * once a packet has a copy that is the codec's, and that lies a whole number of its durations back.
   */
  unwrap(packet: RtpPacket): RtpPacket {
    const stream = this.#streamOf(packet);
    const isAsBefore = stream.trust > 0 && packet.payload[0] === stream.last?.firstByte;
    const red = stream.wraps === undefined && isAsBefore ? undefined : parseRed(packet.payload);
    if (red?.payloadType !== stream.wraps) {
      const isProven = red?.copies.some(({ data, offset }) => {
        const span = spanOf(this.#format.unpack({ ...packet, payload: data }) ?? []);
        return offset > 0 && offset % span === 0;
      });
      stream.wraps = isProven ? red?.payloadType : undefined;
      // What came before was taken for the codec's own packets, and what comes after may be damaged.
      if (isProven && stream.wraps !== packet.payloadType) stream.trust = -1;
    }
    if (!red || stream.wraps === undefined) return packet;
    return { ...packet, payloadType: red.payloadType, payload: red.primary };
  }

  /** Gives the frames of a packet, or undefined if it or its stream is not of the codec. */
  unpack(packet: RtpPacket): RtpFrame[] | undefined {
    const stream = this.#streamOf(packet);
    const frames = this.#format.unpack(packet);
    const change = frames ? this.#compare(stream, packet, frames) : -TRUST.misfit;
    stream.trust = Math.min(Math.max(stream.trust + change, TRUST.least), TRUST.most);
    return stream.trust >= (packet.payload.length === EVENT_BYTES ? 1 : 0) ? frames : undefined;
  }

  /** Returns the change of trust that follows from a packet and the one before it. */
  #compare(stream: Stream, packet: RtpPacket, frames: readonly RtpFrame[]): number {
    const { sequence, timestamp, marker, payload } = packet;
    const { last } = stream;
    if (frames.length === 0 || sequence === last?.sequence) return 0;
    const span = spanOf(frames);
    stream.last = { sequence, timestamp, span, frame: frames[0].duration, firstByte: payload[0] };
    if (!last) return 0;
    const ticks = (timestamp - last.timestamp) | 0;
    const isNext = sequence === ((last.sequence + 1) & 0xffff);
    // Interleaved packets lie one frame apart.
    const isExact = ticks === last.span || ticks === last.frame;
    // Some senders stamp their packets by a timer.
    const isClose = span === last.span && Math.abs(ticks - span) < span / 2;
    if (!isNext) return Number(span === last.span && ticks % last.frame === 0);
    if (isExact || isClose) return 1;
    const isPause = (1000 * ticks) / this.#format.clockRate > PAUSE_MS || (marker && ticks % last.span === 0);
    return isPause && ticks > 0 ? Number(span === last.span) : -TRUST.misfit;
  }

  #streamOf({ ssrc, payloadType }: StreamId): Stream {
    const key = 128 * ssrc + payloadType;
    const stream = this.#streams.get(key) ?? { trust: 0 };
    // The map keeps its order of insertion, so the stream that was not heard of for longest is the first.
    this.#streams.delete(key);
    this.#streams.set(key, stream);
    if (this.#streams.size > MAX_STREAMS) this.#streams.delete(this.#streams.keys().next().value as number);
    return stream;
  }
}
