// Opus in RTP (RFC 7587): one packet in each, on a clock of 48 kHz whatever the audio's rate.

import { CodecError } from '../../bindings/error.js';
import { packetSamples, parsePacket } from '../../bindings/opus/packet.js';
import type { PayloadFormat } from './payload.js';

function durationOf(packet: Uint8Array): number {
  return packet.length === 0 || typeof parsePacket(packet, false) === 'string' ? 0 : packetSamples(packet);
}

export function opusFormat(): PayloadFormat {
  return {
    clockRate: 48000,
    payloadType: 111,
    groupSize: 1,
    marksStarts: true,
    durationOf(frame) {
      const duration = durationOf(frame);
      if (duration > 0) return duration;
      throw new CodecError('invalid-data', `These ${frame.length} bytes are no Opus packet of one stream.`);
    },
    // With DTX, libopus makes packets of two bytes at most in a pause.
    pack: ([{ data, timestamp }]) => (data.length > 2 ? [{ timestamp, bytes: data }] : []),
    unpack({ payload, timestamp }) {
      const duration = durationOf(payload);
      return duration > 0 ? [{ data: payload, timestamp, duration }] : undefined;
    },
  };
}
