// The `pakt` chunk, which has the size and the duration of each packet where they vary, and tells what is heard.

import { concat, MAX_STATED_COUNT, packBigEndian, readUint } from '../../core/bytes.js';
import type { Description } from './description.js';

const HEADER_BYTES = 24;
/** A larger size is taken for damage. */
export const MAX_PACKET_BYTES: number = 2 ** 24;

/** The counts that a table starts with. They are in the file's own samples, as are all durations here. */
export interface TableHeader {
  readonly packets: number;
  /** The samples that are heard, and those before them that are not. */
  readonly validFrames: number;
  readonly primingFrames: number;
}

export function readTableHeader(pakt: Uint8Array | undefined): TableHeader | undefined {
  if (!pakt || pakt.length < HEADER_BYTES) return undefined;
  const [packets, validFrames] = [0, 8].map((at) => Math.min(readUint(pakt, at, 8, false), MAX_STATED_COUNT));
  return { packets, validFrames, primingFrames: Math.max(readUint(pakt, 16, 4, false) | 0, 0) };
}

/** Returns a table of sizes, and of durations too where these vary. */
export function writeTable(
  sizes: readonly number[],
  { validFrames = 0, primingFrames = 0, remainderFrames = 0 } = {},
  durations?: readonly number[],
): Uint8Array {
  const entries: number[] = [];
  function add(number: number): void {
    for (let shift = 28; shift > 0; shift -= 7) if (number >> shift) entries.push((number >> shift) | 128);
    entries.push(number & 127);
  }
  for (const [i, size] of sizes.entries()) {
    add(size);
    if (durations) add(durations[i]);
  }
  const counts = packBigEndian([8, sizes.length], [8, validFrames], [4, primingFrames], [4, remainderFrames]);
  return concat([counts, Uint8Array.from(entries)]);
}

/** A place in the table. The entries stay as they are in the file, so a count that is claimed takes no memory. */
export class TableCursor {
  /** The number of a packet, its offset from the first, and the samples before it. */
  index = 0;
  offset = 0;
  position = 0;
  /** The bytes and the samples of that packet. After the last one, they are NaN. */
  size = 0;
  duration = 0;
  readonly #description: Description;
  readonly #pakt: Uint8Array;
  readonly #count: number;
  #at = HEADER_BYTES;

  /** Packets that are all alike need no table, and then there is no last one. */
  constructor(description: Description, pakt: Uint8Array = new Uint8Array(0)) {
    this.#description = description;
    this.#pakt = pakt;
    this.#count = isUniform(description) ? Number.POSITIVE_INFINITY : (readTableHeader(pakt)?.packets ?? 0);
    this.#readEntry();
  }

  get hasPacket(): boolean {
    return this.size >= 0;
  }

  advance(): void {
    this.index++;
    this.offset += this.size;
    this.position += this.duration;
    this.#readEntry();
  }

  /** Goes on to the packet that holds a position or a byte, whichever comes first, or else past the last packet. */
  advanceTo(position: number, offset: number): void {
    if (isUniform(this.#description) && this.hasPacket) {
      this.index = Math.floor(Math.min(position / this.duration, offset / this.size));
      [this.offset, this.position] = [this.index * this.size, this.index * this.duration];
    }
    while (this.position + this.duration <= position && this.offset + this.size <= offset) this.advance();
  }

  #readEntry(): void {
    const size = this.#description.packetBytes || this.#readNumber();
    const duration = this.#description.packetFrames || this.#readNumber();
    const isGood = this.index < this.#count && size <= MAX_PACKET_BYTES && duration >= 0;
    this.size = isGood ? size : Number.NaN;
    this.duration = isGood ? duration : Number.NaN;
  }

  /** Each byte has seven bits of the number, and its top bit set unless it is the last. */
  #readNumber(): number {
    for (let value = 0, end = Math.min(this.#at + 5, this.#pakt.length); this.#at < end; ) {
      const byte = this.#pakt[this.#at++];
      value = 128 * value + (byte & 127);
      if (byte < 128) return value;
    }
    return Number.NaN;
  }
}

export function isUniform({ packetBytes, packetFrames }: Description): boolean {
  return packetBytes > 0 && packetFrames > 0;
}
