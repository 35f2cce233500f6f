// The 3GPP2 program's file of QCELP packets: records of 18 little-endian words, the rate and then the packet's other
// bytes, two to a word with the first in its high half.

import { MAX_PACKET_BYTES, packetBytesOf } from '../../codecs/qcelp/packets.js';
import { readUint } from '../../core/bytes.js';
import type { Framing } from '../framed/framing.js';

const RECORD_BYTES = 36;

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
    return { data: Uint8Array.from({ length }, (_, i) => record[placeOf(i)]) };
  },

  pack(packet) {
    const record = new Uint8Array(RECORD_BYTES);
    for (const [i, byte] of packet.entries()) record[placeOf(i)] = byte;
    return [record];
  },
};
