// The audio blocks of Matroska's clusters. Elements are read in a flat run, so that it makes no
// difference whether a segment or a cluster states its size.

import type { ByteReader } from '../byte-reader.js';
import { concat, readUint } from '../bytes.js';
import type { Task } from '../task.js';
import type { Warn } from '../warnings.js';
import { child, type Element, parseElement, peekElement, readVarint, unsigned } from './elements.js';
import { CLUSTER, SEGMENT, type WebmHeader } from './header.js';

const TIMESTAMP = 0xe7;
const SIMPLE_BLOCK = 0xa3;
const BLOCK_GROUP = 0xa0;
const BLOCK = 0xa1;
/** What else a cluster may hold: a void, a checksum, a position and the last one's size. */
const OTHERS = [0xec, 0xbf, 0xa7, 0xab];
/** The EBML header, and the other children of a segment. */
const TOP_LEVEL = [
  0x1a45dfa3, 0x114d9b74, 0x1549a966, 0x1654ae6b, 0x1c53bb6b, 0x1254c367, 0x1043a770, 0x1941a469,
];
const MAX_BLOCK_BYTES = 2 ** 24;

export interface WebmBlock {
  /** In seconds, as exact as the timestamps are. */
  readonly time: number;
  readonly packets: Uint8Array[];
  /** The seconds at its end that are padding. */
  readonly padding: number;
}

/** Splits the contents of a block after its flags. Undefined if the sizes do not fit. */
export function unlace(bytes: Uint8Array, lacing: number): Uint8Array[] | undefined {
  if (lacing === 0) return [bytes];
  const count = bytes[0] + 1;
  const sizes: number[] = [];
  let at = 1;
  while (sizes.length < count - 1 && at < bytes.length) {
    if (lacing === 2) sizes.push((bytes.length - 1) / count);
    else if (lacing === 1) {
      const start = at;
      while (bytes[at++] === 255);
      sizes.push(255 * (at - start - 1) + bytes[at - 1]);
    } else {
      const { width = 1, value = Number.NaN } = readVarint(bytes, at) ?? {};
      at += width;
      sizes.push(sizes.length === 0 ? value : sizes[sizes.length - 1] + value - 2 ** (7 * width - 1) + 1);
    }
  }
  sizes.push(sizes.reduce((left, size) => left - size, bytes.length - at));
  if (sizes.length !== count || !sizes.every((size) => Number.isInteger(size) && size >= 0)) return undefined;
  return sizes.map((size) => {
    at += size;
    return bytes.subarray(at - size, at);
  });
}

/** Moves to the next cluster that starts before `limit`, and returns whether there is one. */
export function* findCluster(reader: ByteReader, limit = Number.POSITIVE_INFINITY): Task<boolean> {
  while (reader.position < limit) {
    const bytes = yield* reader.fill(16);
    if (bytes.length < 8) return false;
    const cluster = readUint(bytes, 0, 4, false) === CLUSTER ? parseElement(bytes, 0) : undefined;
    if (cluster && [TIMESTAMP, ...OTHERS].includes(bytes[cluster.headerBytes])) return true;
    const next = bytes.indexOf(0x1f, 1);
    reader.position += next < 0 ? bytes.length : next;
  }
  return false;
}

export class BlockReader {
  /** Where the next element is. */
  offset: number;
  readonly #reader: ByteReader;
  readonly #header: WebmHeader;
  readonly #warn: Warn;
  #clusterTime = 0;

  /** `offset` is that of a cluster. */
  constructor(reader: ByteReader, header: WebmHeader, offset: number, warn: Warn) {
    this.#reader = reader;
    this.#header = header;
    this.#warn = warn;
    this.offset = offset;
  }

  *next(): Task<WebmBlock | undefined> {
    const reader = this.#reader;
    for (;;) {
      reader.position = this.offset;
      const element = yield* peekElement(reader);
      const result = element ? yield* this.#take(element) : reader.buffered.length < 12 ? 'short' : 'damaged';
      if (typeof result === 'object') return result;
      if (result === 'short') {
        const promised = Math.max(
          this.#header.end ?? 0,
          this.offset + (element || reader.buffered.length > 0 ? 1 : 0),
        );
        if (promised > this.offset || this.offset > (reader.size ?? this.offset))
          this.#warn('The file is cut off.');
        return undefined;
      }
      if (result !== 'damaged') continue;
      this.#warn(`The file is damaged at byte ${this.offset}. The audio up to the next cluster is lost.`);
      reader.position = this.offset + 1;
      if (!(yield* findCluster(reader))) return undefined;
      this.offset = reader.position;
    }
  }

  *#take({ id, headerBytes, size }: Element): Task<WebmBlock | 'other' | 'short' | 'damaged'> {
    const start = this.offset + headerBytes;
    if (id === CLUSTER || id === SEGMENT) {
      this.offset = start;
      return 'other';
    }
    if (size === undefined || ![TIMESTAMP, SIMPLE_BLOCK, BLOCK_GROUP, ...OTHERS, ...TOP_LEVEL].includes(id))
      return 'damaged';
    let result: WebmBlock | 'other' | 'damaged' = 'other';
    if (
      id === TIMESTAMP ||
      id === BLOCK_GROUP ||
      (id === SIMPLE_BLOCK && (yield* this.#isOurs(headerBytes)))
    ) {
      if (size > (id === TIMESTAMP ? 8 : MAX_BLOCK_BYTES)) return 'damaged';
      const body = (yield* this.#reader.peek(headerBytes + size)).subarray(headerBytes);
      if (body.length < size) return 'short';
      if (id === TIMESTAMP) this.#clusterTime = unsigned(body) ?? 0;
      else
        result =
          id === SIMPLE_BLOCK ? this.#parse(body) : this.#parse(child(body, BLOCK), child(body, 0x75a2));
    }
    if (result !== 'damaged') this.offset = start + size;
    return result;
  }

  /** The blocks of other tracks, which may be video, are not read. */
  *#isOurs(headerBytes: number): Task<boolean> {
    const number = readVarint(yield* this.#reader.peek(headerBytes + 4), headerBytes);
    return !number || number.value === this.#header.track;
  }

  #parse(block: Uint8Array | undefined, discard?: Uint8Array): WebmBlock | 'other' | 'damaged' {
    const { track, tick, strippedBytes } = this.#header;
    const number = block && readVarint(block, 0);
    if (!number || block.length < number.width + 3) return 'damaged';
    if (number.value !== track) return 'other';
    const packets = unlace(block.subarray(number.width + 3), (block[number.width + 2] >> 1) & 3);
    if (!packets) return 'damaged';
    return {
      time: tick * (this.#clusterTime + ((readUint(block, number.width, 2, false) << 16) >> 16)),
      packets: strippedBytes ? packets.map((packet) => concat([strippedBytes, packet])) : packets,
      padding: discard && discard[0] < 128 ? (unsigned(discard) ?? 0) / 1e9 : 0,
    };
  }
}
