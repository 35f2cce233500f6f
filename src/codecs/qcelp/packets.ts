// The rates and sizes of QCELP 13k packets.

import type { CodecConfig } from '../../core/packet.js';

export const SAMPLE_RATE = 8000;
export const FRAME_SIZE = 160;
export const MAX_PACKET_BYTES = 35;
export const ERASURE = 14;
export const QCELP_CONFIG: CodecConfig = { codec: 'qcelp', sampleRate: SAMPLE_RATE, channels: 1 };

const PACKET_BYTES = [1, 4, 8, 17, MAX_PACKET_BYTES];

/** With the rate, which is the first. NaN if there is no such rate. */
export function packetBytesOf(rate: number): number {
  return rate === ERASURE ? 1 : (PACKET_BYTES[rate] ?? Number.NaN);
}
