// Writes QCP files, and files of bare QCELP packets.

import { ERASURE } from '../../codecs/qcelp/packets.js';
import { totalLength } from '../../core/bytes.js';
import type { Muxer, MuxerFormat } from '../../core/muxer.js';
import type { Packet } from '../../core/packet.js';
import { qcpHeader } from './header.js';
import { PKT_FRAMING } from './pkt-framing.js';

/** An empty packet stands for a lost frame, which these files mark as an erasure. */
function dataOf({ data }: Packet): Uint8Array {
  return data.length > 0 ? data : Uint8Array.of(ERASURE);
}

export function qcpMuxer(): Muxer {
  let [count, bytes] = [0, 0];
  return {
    needsLength: true,
    needsEnd: true,
    header: () => qcpHeader(count, bytes),
    write(packets) {
      const parts = packets.map(dataOf);
      count += parts.length;
      bytes += totalLength(parts);
      return parts;
    },
    end: () => [new Uint8Array(bytes % 2)],
  };
}

export function pktMuxer(): Muxer {
  return {
    header: () => new Uint8Array(0),
    write: (packets) => packets.map(dataOf).flatMap(PKT_FRAMING.pack),
    end: () => [],
  };
}

export const qcpFormat: MuxerFormat = { options: [], create: qcpMuxer };
export const pktFormat: MuxerFormat = { options: [], create: pktMuxer };
