// QCELP 13k packets, and the 3GPP2 program's file of them: records of 18 little-endian words, the rate and then the
// packet's other bytes, two to a word with the first in its high half.

import { readUint } from './bytes.js';
import type { Framing } from './framing.js';

export const SAMPLE_RATE = 8000;
export const FRAME_SIZE = 160;
export const MAX_PACKET_BYTES = 35;
export const ERASURE = 14;
export const RECORD_BYTES = 36;

const PACKET_BYTES = [1, 4, 8, 17, MAX_PACKET_BYTES];

/** With the rate, which is the first. NaN if there is no such rate. */
export function packetBytesOf(rate: number): number {
  return rate === ERASURE ? 1 : (PACKET_BYTES[rate] ?? Number.NaN);
}

/** Where a record has byte `i` of the packet. */
function placeOf(i: number): number {
  return i === 0 ? 0 : (i + 1) ^ 1;
}

export const PKT_FRAMING: Framing = {
  prefixBytes: 2,
  maxPacketBytes: MAX_PACKET_BYTES,
  recordBytes: () => RECORD_BYTES,
  packetBytes: () => MAX_PACKET_BYTES,

  unpack(record) {
    const length = packetBytesOf(readUint(record, 0, 2, true)) || 0;
    return { packet: Uint8Array.from({ length }, (_, i) => record[placeOf(i)]) };
  },

  pack(packet) {
    const record = new Uint8Array(RECORD_BYTES);
    for (const [i, byte] of packet.entries()) record[placeOf(i)] = byte;
    return [record];
  },
};
