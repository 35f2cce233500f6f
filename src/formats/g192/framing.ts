// ITU-T G.192 bitstreams, as ETSI's LC3plus program writes them: for each frame a sync word, the number
// of bits, and a 16-bit word for each bit, the lowest of a byte first. The format is kept apart, in a
// file of the same name with ".cfg" added, which holds an LC3 header.

import { readUint, viewOf } from '../../core/bytes.js';
import type { Framing } from '../framed/framing.js';
import { G192_BAD_FRAME, G192_GOOD_FRAME, G192_REDUNDANT_FRAME, hasG192Sync } from '../signatures.js';

const ZERO = 0x7f;
const ONE = 0x81;

/** A packet of more bytes has more bits than its record can count. */
const MAX_PACKET_BYTES = 8191;

export const G192_FRAMING: Framing = {
  prefixBytes: 4,
  maxPacketBytes: MAX_PACKET_BYTES,
  recordBytes: (prefix) => (hasG192Sync(prefix) ? 4 + 2 * readUint(prefix, 2, 2, true) : Number.NaN),
  packetBytes: (recordBytes) => (recordBytes - 4) >> 4,

  unpack(record) {
    const sync = readUint(record, 0, 2, true);
    const packet = new Uint8Array(sync === G192_BAD_FRAME ? 0 : (record.length - 4) >> 4);
    // Soft bits, of any confidence, are ones from 0x81 up.
    for (let bit = 0; bit < 8 * packet.length; bit++)
      packet[bit >> 3] |= (record[4 + 2 * bit] >> 7) << (bit & 7);
    return { data: packet, redundant: sync === G192_REDUNDANT_FRAME };
  },

  pack(packet) {
    const record = new Uint8Array(4 + 16 * packet.length);
    viewOf(record).setUint16(0, G192_GOOD_FRAME, true);
    viewOf(record).setUint16(2, 8 * packet.length, true);
    for (let bit = 0; bit < 8 * packet.length; bit++)
      record[4 + 2 * bit] = (packet[bit >> 3] >> (bit & 7)) & 1 ? ONE : ZERO;
    return [record];
  },
};
