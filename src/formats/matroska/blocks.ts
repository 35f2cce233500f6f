// The audio blocks of Matroska's clusters. Elements are read in a flat run, so that it makes no
// difference whether a segment or a cluster states its size.

import { concat, readUint } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import {
  child,
  type Element,
  isKnownElement,
  parseElement,
  peekElement,
  readVarint,
  signed,
  unsigned,
} from './elements.js';
import type { SegmentHeader } from './header.js';
import * as id from './ids.js';

const MAX_BLOCK_BYTES = 2 ** 24;
/** An unknown element is stepped over if a known one follows it. A larger one is taken for damage. */
const MAX_UNKNOWN_BYTES = 2 ** 20;
/** Enough for the header of any element, and the track number of a block. */
const HEADER_BYTES = 20;
const [XIPH_LACING, FIXED_LACING] = [1, 2];

export interface Block {
  /** In seconds, as exact as the timestamps are. */
  readonly time: number;
  readonly packets: Uint8Array[];
  /** The seconds at its end that are padding. A negative value stands for seconds at its start. */
  readonly padding: number;
  /** The offset of the cluster, if this is its first block of the track. */
  readonly cluster: number | undefined;
  /** Whether damage was passed over on the way to it. */
  readonly afterLoss: boolean;
}

/** Splits the contents of a block after its flags. Returns undefined if the sizes do not fit. */
function unlace(bytes: Uint8Array, lacing: number): Uint8Array[] | undefined {
  const count = bytes[0] + 1;
  const sizes: number[] = [];
  let at = 1;
  while (sizes.length < count - 1 && at < bytes.length) {
    if (lacing === FIXED_LACING) sizes.push((bytes.length - 1) / count);
    else if (lacing === XIPH_LACING) {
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
  const firstChildren = [id.TIMESTAMP, id.VOID, id.CRC_32, id.CLUSTER_POSITION, id.PREV_SIZE];
  while (reader.position < limit) {
    const bytes = yield* reader.fill(16);
    if (bytes.length < 8) return false;
    const cluster = readUint(bytes, 0, 4, false) === id.CLUSTER ? parseElement(bytes, 0) : undefined;
    if (cluster && firstChildren.includes(bytes[cluster.headerBytes])) return true;
    const next = bytes.indexOf(id.CLUSTER >> 24, 1);
    reader.position += next < 0 ? bytes.length : next;
  }
  return false;
}

export class BlockReader {
  /** Where the next element is. */
  offset: number;
  /** Whether reading has stopped at the EBML header of another file that was joined to this one. */
  atNextFile = false;
  readonly #reader: ByteReader;
  readonly #header: SegmentHeader;
  readonly #warn: Warn;
  #clusterTime = 0;
  #cluster: number | undefined;
  #afterLoss = false;
  #blocks: Block[] = [];

  /** `offset` is that of a cluster. */
  constructor(reader: ByteReader, header: SegmentHeader, offset: number, warn: Warn) {
    this.#reader = reader;
    this.#header = header;
    this.#warn = warn;
    this.offset = offset;
  }

  /** Returns the blocks that are at hand, at least one and at most `most`. It returns none at the end of the segment. */
  *next(most: number): Task<Block[]> {
    const reader = this.#reader;
    this.#blocks = [];
    for (;;) {
      reader.position = this.offset;
      this.#takeBuffered(reader.buffered, most);
      if (this.#blocks.length > 0) return this.#blocks;
      reader.position = this.offset;
      const element = yield* peekElement(reader);
      this.atNextFile = element?.id === id.EBML;
      if (this.atNextFile) return [];
      const result = element ? yield* this.#take(element) : reader.buffered.length < 12 ? 'short' : 'damaged';
      if (result === 'short') {
        const promised = Math.max(
          this.#header.end ?? 0,
          this.offset + (element || reader.buffered.length > 0 ? 1 : 0),
        );
        if (promised > this.offset || this.offset > (reader.size ?? this.offset))
          this.#warn('The file is cut off.');
        return [];
      }
      if (result === 'taken') continue;
      this.#warn(`The file is damaged at byte ${this.offset}. The audio up to the next cluster is lost.`);
      reader.position = this.offset + 1;
      if (!(yield* findCluster(reader))) return [];
      [this.offset, this.#afterLoss] = [reader.position, true];
    }
  }

  /** Takes the simple blocks that are whole in the buffer, which is nearly all the work, without waiting for any. */
  #takeBuffered(bytes: Uint8Array, most: number): void {
    for (let at = 0; bytes[at] === id.SIMPLE_BLOCK && this.#blocks.length < most; ) {
      const size = readVarint(bytes, at + 1);
      const start = at + 1 + (size?.width ?? 0);
      const end = start + (size?.value ?? Number.POSITIVE_INFINITY);
      if (end > bytes.length || !this.#addBlock(bytes, start, end, 0)) return;
      this.offset += end - at;
      at = end;
    }
  }

  *#take({ id: found, headerBytes, size }: Element): Task<'taken' | 'short' | 'damaged'> {
    const reader = this.#reader;
    if (found === id.CLUSTER || found === id.SEGMENT) {
      this.#cluster = found === id.CLUSTER ? this.offset : undefined;
      this.offset += headerBytes;
      return 'taken';
    }
    if (size === undefined) return 'damaged';
    const end = headerBytes + size;
    if (!isKnownElement(found)) {
      const bytes = size <= MAX_UNKNOWN_BYTES ? yield* reader.peek(end + HEADER_BYTES) : undefined;
      if (!bytes || !(bytes.length === end || isKnownElement(parseElement(bytes, end)?.id ?? 0)))
        return 'damaged';
    } else if (
      found === id.TIMESTAMP ||
      found === id.BLOCK_GROUP ||
      (found === id.SIMPLE_BLOCK && (yield* this.#isOurs(headerBytes)))
    ) {
      if (size > (found === id.TIMESTAMP ? 8 : MAX_BLOCK_BYTES)) return 'damaged';
      const body = (yield* reader.peek(end)).subarray(headerBytes);
      if (body.length < size) return 'short';
      const block = found === id.BLOCK_GROUP ? child(body, id.BLOCK) : body;
      const padding = found === id.BLOCK_GROUP ? signed(child(body, id.DISCARD_PADDING)) / 1e9 : 0;
      if (found === id.TIMESTAMP) this.#clusterTime = unsigned(body) ?? 0;
      else if (!block || !this.#addBlock(block, 0, block.length, padding)) return 'damaged';
    }
    this.offset += end;
    return 'taken';
  }

  /** The blocks of other tracks, which may be video, are not read. */
  *#isOurs(headerBytes: number): Task<boolean> {
    const number = readVarint(yield* this.#reader.peek(headerBytes + 4), headerBytes);
    return !number || number.value === this.#header.track.number;
  }

  /** Notes the block that lies between two places of `bytes`, unless it is of another track. Returns whether it is sound. */
  #addBlock(bytes: Uint8Array, start: number, end: number, padding: number): boolean {
    const { track, tick } = this.#header;
    const number = readVarint(bytes, start);
    const at = start + (number?.width ?? 0);
    if (!number || end < at + 3) return false;
    if (number.value !== track.number) return true;
    const [body, lacing] = [
      new Uint8Array(bytes.buffer, bytes.byteOffset + at + 3, end - at - 3),
      (bytes[at + 2] >> 1) & 3,
    ];
    const packets = lacing === 0 ? [body] : unlace(body, lacing);
    if (!packets) return false;
    const { strippedBytes } = track;
    this.#blocks.push({
      time: tick * (this.#clusterTime + (((bytes[at] << 24) >> 16) | bytes[at + 1])),
      packets: strippedBytes ? packets.map((packet) => concat([strippedBytes, packet])) : packets,
      padding,
      cluster: this.#cluster,
      afterLoss: this.#afterLoss,
    });
    [this.#cluster, this.#afterLoss] = [undefined, false];
    return true;
  }
}
