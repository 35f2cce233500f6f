// LC3plus in RTP, as Bluetooth A2DP carries it: a byte, and then frames of one size, or a fragment of one frame.

import { checkChoice, checkInteger } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import { concat } from '../core/bytes.js';
import { HEADER_BYTES } from './packet.js';
import type { Payload, PayloadFormat, RtpFrame } from './payload.js';

export interface Lc3plusFormatOptions {
  readonly codec: 'lc3plus';
  /** As the encoder's: 10 by default. */
  readonly frameDurationMs?: number;
  /** Any but 44100. */
  readonly sampleRate?: number;
  /** For sending: 1, which is the default, to 15. */
  readonly framesPerPacket?: number;
  /** For sending: the largest packet with its RTP header, 1200 by default. A larger frame is cut into fragments. */
  readonly maxPacketBytes?: number;
}

const FRAGMENT = 0x80;
const FIRST = 0x40;
const LAST = 0x20;
/** The header's low bits count the frames, or the fragments that are left. */
const MAX_COUNT = 15;
/** The frames whose fragments may be on their way at once. */
const MAX_UNFINISHED = 16;

function fragments({ data, timestamp }: RtpFrame, room: number): Payload[] {
  const count = Math.ceil(data.length / room);
  return Array.from({ length: count }, (_, i) => {
    const header = FRAGMENT | (i === 0 ? FIRST : 0) | (i === count - 1 ? LAST : 0) | (count - i);
    return { timestamp, bytes: concat([Uint8Array.of(header), data.subarray(i * room, (i + 1) * room)]) };
  });
}

export function lc3plusFormat(options: Lc3plusFormatOptions): PayloadFormat {
  const duration =
    96 * checkChoice('frameDurationMs', options.frameDurationMs ?? 10, [1.25, 2.5, 5, 7.5, 10]);
  if (options.sampleRate === 44100)
    throw new CodecError(
      'unsupported',
      'The RTP clock of LC3plus has no whole number of ticks in a frame at 44.1 kHz. Use 48 kHz.',
    );
  const room = checkInteger('maxPacketBytes', options.maxPacketBytes ?? 1200, 64, 65535) - HEADER_BYTES - 1;
  /** By timestamp: each fragment at its number, which counts down, and the first one's number. */
  const unfinished = new Map<number, { parts: Uint8Array[]; count: number }>();

  function join(timestamp: number, header: number, part: Uint8Array): RtpFrame[] {
    const frame = unfinished.get(timestamp) ?? { parts: [], count: 0 };
    unfinished.set(timestamp, frame);
    if (unfinished.size > MAX_UNFINISHED) unfinished.delete(unfinished.keys().next().value as number);
    frame.parts[header & MAX_COUNT] = new Uint8Array(part);
    if (header & FIRST) frame.count = header & MAX_COUNT;
    const parts = Array.from({ length: frame.count }, (_, i) => frame.parts[frame.count - i]);
    if (parts.length === 0 || !parts.every(Boolean)) return [];
    unfinished.delete(timestamp);
    return [{ data: concat(parts), timestamp, duration }];
  }

  return {
    clockRate: 96000,
    payloadType: 96,
    groupSize: checkInteger('framesPerPacket', options.framesPerPacket ?? 1, 1, MAX_COUNT),
    marksStarts: false,
    durationOf(frame) {
      if (frame.length > 0 && frame.length <= MAX_COUNT * room) return duration;
      throw new CodecError(
        'invalid-argument',
        `A frame must have 1 to ${MAX_COUNT * room} bytes with this maxPacketBytes, but has ${frame.length}.`,
      );
    },
    pack(frames) {
      const payloads: Payload[] = [];
      for (let at = 0, count = 1; at < frames.length; at += count) {
        const { data, timestamp } = frames[at];
        for (
          count = 1;
          frames[at + count]?.data.length === data.length && (count + 1) * data.length <= room;
        )
          count++;
        if (data.length > room) payloads.push(...fragments(frames[at], room));
        else
          payloads.push({
            timestamp,
            bytes: concat([Uint8Array.of(count), ...frames.slice(at, at + count).map((frame) => frame.data)]),
          });
      }
      return payloads;
    },
    unpack({ payload, timestamp }) {
      const count = payload[0] & MAX_COUNT;
      if (count === 0 || payload.length < 2) return undefined;
      if (payload[0] & FRAGMENT) return join(timestamp, payload[0], payload.subarray(1));
      const size = (payload.length - 1) / count;
      if (!Number.isInteger(size)) return undefined;
      return Array.from({ length: count }, (_, i) => ({
        data: payload.subarray(1 + i * size, 1 + (i + 1) * size),
        timestamp: timestamp + i * duration,
        duration,
      }));
    },
  };
}
