// Gathers the SEEKTABLE block of a FLAC file while its frames are written (RFC 9639, section 8.5).

import { type Bytes, packBigEndian } from '../../core/bytes.js';
import { endOf, type Packet } from '../../core/packet.js';

const POINT_BYTES = 18;
const USUAL_SPACING_SECONDS = 10;
/** The table has room for so many points if the length is not known, and never for more than the second number. */
const [OPEN_ENDED_POINTS, MAX_POINTS] = [256, 8192];

/** The table's size is fixed at the start. Whenever it is full, every other point is dropped. */
export class SeekTable {
  readonly #capacity: number;
  #spacing: number;
  #points: Bytes[] = [];
  /** The position that the next point is for, and the bytes of the frames so far. */
  #target = 0;
  #offset = 0;

  constructor(sampleRate: number, length: number | undefined) {
    this.#spacing = USUAL_SPACING_SECONDS * sampleRate;
    const wanted = length === undefined ? OPEN_ENDED_POINTS : Math.ceil(length / this.#spacing);
    this.#capacity = Math.min(Math.max(wanted, 1), MAX_POINTS);
  }

  add(packet: Packet): void {
    const { data, position, duration } = packet;
    if (duration > 0 && endOf(packet) > this.#target) {
      this.#points.push(packBigEndian([8, position], [8, this.#offset], [2, duration]));
      if (this.#points.length > this.#capacity) {
        this.#points = this.#points.filter((_, i) => i % 2 === 0);
        this.#spacing *= 2;
      }
      this.#target = Math.ceil(endOf(packet) / this.#spacing) * this.#spacing;
    }
    this.#offset += data.length;
  }

  /** The body of the block. A point that is not in use has a position of all ones. */
  get bytes(): Bytes {
    const bytes = new Uint8Array(POINT_BYTES * this.#capacity);
    for (let i = 0, at = 0; i < this.#capacity; i++, at += POINT_BYTES) {
      if (i < this.#points.length) bytes.set(this.#points[i], at);
      else bytes.fill(255, at, at + 8);
    }
    return bytes;
  }
}
