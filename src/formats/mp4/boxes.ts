// Boxes, the syntax of MP4 and QuickTime files (ISO/IEC 14496-12, section 4.2).

import { ascii, readUint } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';

/** No more boxes than these are looked at in one parent. */
export const MAX_BOXES = 65536;
/** A full box starts with a byte for its version and three for its flags. */
export const FULL_BOX_BYTES = 4;

export interface Box {
  readonly type: string;
  readonly body: Uint8Array;
}

/** Where a box lies. One that runs to the end of the file has an infinite `end`. */
export interface BoxHeader {
  readonly type: string;
  readonly start: number;
  readonly bodyStart: number;
  readonly end: number;
}

/** A big-endian unsigned integer, which is 0 where the bytes end before it does. */
export function field(bytes: Uint8Array | undefined, at: number, size = 4): number {
  return (bytes && readUint(bytes, at, size, false)) || 0;
}

/** The bytes that a time or an offset takes in a full box, which depend on its version. */
export function widthOf(body: Uint8Array | undefined): 4 | 8 {
  return body?.[0] === 1 ? 8 : 4;
}

function parseHeader(bytes: Uint8Array, at: number, start: number): BoxHeader | undefined {
  const stated = field(bytes, at);
  const headerBytes = stated === 1 ? 16 : 8;
  const size = stated === 1 ? field(bytes, at + 8, 8) : stated || Number.POSITIVE_INFINITY;
  if (at + headerBytes > bytes.length || size < headerBytes) return undefined;
  return { type: ascii(bytes, at + 4, 4), start, bodyStart: start + headerBytes, end: start + size };
}

/** Returns the header of the box at an offset of the file, or undefined if there is none. */
export function* peekBox(reader: ByteReader, offset: number): Task<BoxHeader | undefined> {
  reader.position = offset;
  const bytes = yield* reader.fill(8);
  return parseHeader(field(bytes, 0) === 1 ? yield* reader.fill(16) : bytes, 0, offset);
}

/** The boxes in the body of a parent. One that claims to be longer ends with the parent. */
export function boxesIn(parent: Uint8Array | undefined): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; parent && boxes.length < MAX_BOXES; ) {
    const header = parseHeader(parent, at, at);
    if (!header) break;
    boxes.push({ type: header.type, body: parent.subarray(header.bodyStart, header.end) });
    at = header.end;
  }
  return boxes;
}

export function bodiesOf(parent: Uint8Array | undefined, wanted: string): Uint8Array[] {
  return boxesIn(parent).flatMap(({ type, body }) => (type === wanted ? [body] : []));
}

export function bodyOf(parent: Uint8Array | undefined, wanted: string): Uint8Array | undefined {
  return boxesIn(parent).find(({ type }) => type === wanted)?.body;
}

/** The entries of a table whose count stands at `at` and is followed by them. Only those that are there count. */
export function entryCount(body: Uint8Array | undefined, at: number, entryBytes: number): number {
  return Math.max(Math.min(field(body, at), Math.floor(((body?.length ?? 0) - at - 4) / entryBytes)), 0);
}
