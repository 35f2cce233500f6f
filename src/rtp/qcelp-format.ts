// QCELP in RTP (RFC 2658): bundles of frames, which may be interleaved so that a lost packet leaves short gaps.

import { checkInteger } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import { FRAME_SIZE, packetBytesOf, SAMPLE_RATE } from '../codecs/qcelp/packets.js';
import { concat } from '../core/bytes.js';
import type { PayloadFormat, RtpFrame } from './payload.js';

export interface QcelpFormatOptions {
  readonly codec: 'qcelp';
  /** For sending: 1, which is the default, to 10. */
  readonly framesPerPacket?: number;
  /** For sending: the frames that lie between two of one packet, from 0, which is the default, to 5. */
  readonly interleave?: number;
}

const MAX_BUNDLE = 10;
const MAX_INTERLEAVE = 5;

export function qcelpFormat({ framesPerPacket = 1, interleave = 0 }: QcelpFormatOptions): PayloadFormat {
  const bundle = checkInteger('framesPerPacket', framesPerPacket, 1, MAX_BUNDLE);
  const packets = checkInteger('interleave', interleave, 0, MAX_INTERLEAVE) + 1;
  return {
    clockRate: SAMPLE_RATE,
    payloadType: 12,
    groupSize: bundle * packets,
    // A bundle may never be larger than the one before it, so none is short: blank frames fill it up.
    filler: Uint8Array.of(0),
    marksStarts: false,
    durationOf(frame) {
      if (frame.length > 0 && frame.length === packetBytesOf(frame[0])) return FRAME_SIZE;
      throw new CodecError('invalid-data', `These ${frame.length} bytes are no QCELP packet with its rate.`);
    },
    pack(frames) {
      return Array.from({ length: packets }, (_, index) => ({
        timestamp: frames[0].timestamp + index * FRAME_SIZE,
        bytes: concat([
          Uint8Array.of(8 * interleave + index),
          ...Array.from({ length: bundle }, (_, i) => frames[index + i * packets].data),
        ]),
      }));
    },
    unpack({ payload, timestamp }) {
      const [between, index] = [(payload[0] >> 3) & 7, payload[0] & 7];
      if (between > MAX_INTERLEAVE || index > between) return undefined;
      const frames: RtpFrame[] = [];
      for (let at = 1; at < payload.length; ) {
        const end = at + (packetBytesOf(payload[at]) || Number.NaN);
        if (!(end <= payload.length) || frames.length === MAX_BUNDLE) return undefined;
        const start = timestamp + frames.length * (between + 1) * FRAME_SIZE;
        frames.push({ data: payload.subarray(at, end), timestamp: start, duration: FRAME_SIZE });
        at = end;
      }
      return frames.length > 0 ? frames : undefined;
    },
  };
}
