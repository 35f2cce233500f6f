// Cuts the MPEG transport stream that ffmpeg writes into the segments of HLS.

import { concat } from '../../core/bytes.js';
import type { Cutter, Piece } from './cutter.js';

const TS_BYTES = 188;
const [TS_TICKS, TS_WRAP] = [90_000, 2 ** 33];

/** The time stamp of the audio that starts in a packet of MPEG-TS. */
function timeOf(packet: Uint8Array): number | undefined {
  const start = packet.subarray(packet[3] & 0x20 ? 5 + packet[4] : 4);
  if (!(packet[1] & 0x40) || start[0] !== 0 || start[1] !== 0 || start[2] !== 1 || !(start[7] & 0x80))
    return undefined;
  return (
    ((start[9] >> 1) & 7) * 2 ** 30 +
    ((start[10] << 22) | ((start[11] >> 1) << 15) | (start[12] << 7) | (start[13] >> 1))
  );
}

const streamOf = (packet: Uint8Array) => ((packet[1] & 31) << 8) | packet[2];
/** The table of services, which would come before the two that a segment should start with. */
const SERVICE_TABLE = 17;

/** Numbers the packets of each stream anew, in place, as the tables that are repeated would break their count. */
function countOn(segment: Uint8Array, counts: Map<number, number>): Uint8Array {
  for (let at = 0; at < segment.length; at += TS_BYTES) {
    const packet = segment.subarray(at);
    // Only a packet with a payload counts.
    const count = ((counts.get(streamOf(packet)) ?? -1) + ((packet[3] >> 4) & 1)) & 15;
    counts.set(streamOf(packet), count);
    packet[3] = (packet[3] & 0xf0) | count;
  }
  return segment;
}

/** A piece runs from one time stamp to the next. Each segment starts with the tables that came before the first. */
export function transportCutter(): Cutter {
  let rest: Uint8Array = new Uint8Array(0);
  let packets: Uint8Array[] = [];
  let tables: Uint8Array | undefined;
  let [time, seconds] = [0, 0];
  const counts = new Map<number, number>();
  return {
    extension: 'ts',
    push(bytes) {
      const pieces: Piece[] = [];
      for (rest = concat([rest, bytes]); rest.length >= TS_BYTES; rest = rest.subarray(TS_BYTES)) {
        const next = timeOf(rest);
        if (next !== undefined) {
          seconds = ((next - time + TS_WRAP) % TS_WRAP) / TS_TICKS;
          if (tables) pieces.push({ bytes: concat(packets), seconds });
          else
            [tables, seconds] = [concat(packets.filter((packet) => streamOf(packet) !== SERVICE_TABLE)), 0];
          [packets, time] = [[], next];
        }
        packets.push(rest.subarray(0, TS_BYTES));
      }
      return pieces;
    },
    flush: () => (tables ? [{ bytes: concat(packets), seconds }] : []),
    pack: (pieces) => ({
      segment: countOn(concat([tables as Uint8Array, ...pieces.map(({ bytes }) => bytes)]), counts),
    }),
  };
}
