// From a codec's packets to RTP, and back.

import { checkBytes, checkInteger, checkNumber } from '../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import type { BytesLike } from '../../bindings/typed-arrays.js';
import { createFormat, FORMAT_OPTIONS, type RtpFormatOptions } from './format.js';
import { decodeRtpPacket, encodeRtpPacket } from './packet.js';
import type { PayloadFormat, RtpFrame } from './payload.js';

export type RtpPacketizerOptions = RtpFormatOptions & {
  /** By default 111 for Opus, 12 for QCELP and 96 for LC3plus. */
  readonly payloadType?: number;
  /** These three start at random by default. */
  readonly ssrc?: number;
  readonly sequence?: number;
  readonly timestamp?: number;
};

function numberOf(name: string, value: number | undefined, bits: number): number {
  return checkInteger(name, value ?? Math.floor(Math.random() * 2 ** bits), 0, 2 ** bits - 1);
}

/** Makes the RTP packets of one stream. */
export class RtpPacketizer {
  readonly clockRate: number;
  readonly payloadType: number;
  readonly ssrc: number;
  readonly #format: PayloadFormat;
  #sequence: number;
  #timestamp: number;
  #waiting: RtpFrame[] = [];
  #paused = true;
  /** The last frame's duration, and the time that has passed but is not in the timestamps. */
  #frameTicks = 1;
  #owedTicks = 0;

  constructor(options: RtpPacketizerOptions) {
    options = watchOptions(options, [...FORMAT_OPTIONS, 'payloadType', 'ssrc', 'sequence', 'timestamp']);
    this.#format = createFormat(options);
    this.clockRate = this.#format.clockRate;
    this.payloadType = checkInteger('payloadType', options.payloadType ?? this.#format.payloadType, 0, 127);
    if (this.payloadType >= 64 && this.payloadType < 96)
      throw wrongArgument('payloadType', 'outside 64 to 95, which pass for RTCP', this.payloadType);
    this.ssrc = numberOf('ssrc', options.ssrc, 32);
    this.#sequence = numberOf('sequence', options.sequence, 16);
    this.#timestamp = numberOf('timestamp', options.timestamp, 32);
    warnOfUnread(options);
  }

  /** Takes an encoder's next packet, and returns the RTP packets that it completes. Opus sends none in a pause of DTX. */
  push(packet: BytesLike): Uint8Array<ArrayBuffer>[] {
    this.#add(checkBytes('The packet', packet));
    return this.#waiting.length < this.#format.groupSize ? [] : this.flush();
  }

  /** Lets time pass with nothing sent, as while muted. Returns what was waiting. */
  skip(durationMs: number): Uint8Array<ArrayBuffer>[] {
    const ticks = (checkNumber('durationMs', durationMs, 0, 2 ** 31) * this.clockRate) / 1000;
    const packets = this.flush();
    // A receiver conceals whole frames, so only those are left out.
    const whole = this.#frameTicks * Math.max(Math.round((this.#owedTicks + ticks) / this.#frameTicks), 0);
    this.#owedTicks += ticks - whole;
    this.#timestamp = (this.#timestamp + whole) >>> 0;
    this.#paused = true;
    return packets;
  }

  /** Returns the packets of a bundle that is not full. QCELP fills it up with blank frames. */
  flush(): Uint8Array<ArrayBuffer>[] {
    if (this.#waiting.length === 0) return [];
    const { filler, groupSize } = this.#format;
    for (; filler && this.#waiting.length < groupSize; this.#owedTicks -= this.#frameTicks) this.#add(filler);
    const payloads = this.#format.pack(this.#waiting.splice(0));
    const marker = this.#paused && this.#format.marksStarts;
    this.#paused = payloads.length === 0;
    return payloads.map(({ timestamp, bytes }) => {
      const { payloadType, ssrc } = this;
      const sequence = this.#sequence;
      this.#sequence = (sequence + 1) & 0xffff;
      return encodeRtpPacket({
        payloadType,
        ssrc,
        marker,
        sequence,
        timestamp: timestamp >>> 0,
        payload: bytes,
      });
    });
  }

  #add(packet: Uint8Array): void {
    const duration = this.#format.durationOf(packet);
    this.#waiting.push({ data: new Uint8Array(packet), timestamp: this.#timestamp, duration });
    this.#timestamp = (this.#timestamp + duration) >>> 0;
    this.#frameTicks = duration;
  }
}

/** Takes the codec's packets out of the RTP packets of one stream, in the order in which they come. */
export class RtpDepacketizer {
  readonly clockRate: number;
  readonly #format: PayloadFormat;
  readonly #codec: string;

  constructor(options: RtpFormatOptions) {
    options = watchOptions(options, FORMAT_OPTIONS);
    this.#format = createFormat(options);
    this.#codec = options.codec;
    this.clockRate = this.#format.clockRate;
    warnOfUnread(options);
  }

  push(packet: BytesLike): RtpFrame[] {
    const frames = this.#format.unpack(decodeRtpPacket(packet));
    if (!frames) throw new CodecError('invalid-data', `The payload of this RTP packet is no ${this.#codec}.`);
    return frames.map(({ data, timestamp, duration }) => ({
      data: new Uint8Array(data),
      timestamp: timestamp >>> 0,
      duration,
    }));
  }
}
