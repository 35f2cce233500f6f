import {
  opus_repacketizer_cat,
  opus_repacketizer_create,
  opus_repacketizer_out,
} from '../../../bindings/opus/c-repacketizer.js';
import { type Bytes, totalLength } from '../../containers/bytes.js';

function join(packets: readonly Bytes[]): Bytes {
  if (packets.length === 1) return packets[0];
  const joiner = opus_repacketizer_create();
  for (const packet of packets) opus_repacketizer_cat(joiner, packet, packet.length);
  const room = new Uint8Array(totalLength(packets) + 2 * 48 + 2);
  const length = opus_repacketizer_out(joiner, room, room.length);
  joiner.dispose();
  return room.subarray(0, length);
}

/** Puts the frames of several packets of one stream into one. Where the mode changes, a packet ends early. */
export class PacketJoiner {
  readonly #count: number;
  readonly #waiting: Bytes[] = [];

  constructor(count: number) {
    this.#count = count;
  }

  /** With `last`, nothing is left waiting. */
  add(packet: Bytes, last: boolean): Bytes[] {
    const waiting = this.#waiting;
    const done = waiting.length > 0 && waiting[0][0] >> 2 !== packet[0] >> 2 ? [join(waiting.splice(0))] : [];
    return waiting.push(packet) === this.#count || last ? [...done, join(waiting.splice(0))] : done;
  }
}
