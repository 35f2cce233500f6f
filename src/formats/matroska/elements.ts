// EBML, the syntax of Matroska and WebM (RFC 8794).

import { readUint, viewOf } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import { decodeTerminated } from '../../core/text.js';
import type { ByteReader } from '../../io/byte-reader.js';
import * as id from './ids.js';

/** The elements that may stand between two blocks or two clusters. */
const KNOWN = [
  ...[
    id.EBML,
    id.SEGMENT,
    id.SEEK_HEAD,
    id.INFO,
    id.TRACKS,
    id.CUES,
    id.TAGS,
    id.CHAPTERS,
    id.ATTACHMENTS,
    id.CLUSTER,
  ],
  ...[id.TIMESTAMP, id.SIMPLE_BLOCK, id.BLOCK_GROUP, id.VOID, id.CRC_32, id.CLUSTER_POSITION, id.PREV_SIZE],
];

export function isKnownElement(found: number): boolean {
  return KNOWN.includes(found);
}

export interface Element {
  readonly id: number;
  /** The bytes of the name and the size. */
  readonly headerBytes: number;
  /** Undefined where a live writer did not know it. */
  readonly size: number | undefined;
}

/** A number whose leading zeros tell its width. With all other bits set, its value is unknown. */
export function readVarint(
  bytes: Uint8Array,
  at: number,
): { width: number; value: number | undefined } | undefined {
  const width = Math.clz32(bytes[at]) - 23;
  if (width > 8 || at + width > bytes.length) return undefined;
  const top = bytes[at] & (255 >> width);
  const unknown = top === 255 >> width && bytes.subarray(at + 1, at + width).every((byte) => byte === 255);
  return {
    width,
    value: unknown ? undefined : top * 256 ** (width - 1) + readUint(bytes, at + 1, width - 1, false),
  };
}

export function parseElement(bytes: Uint8Array, at: number): Element | undefined {
  const name = readVarint(bytes, at);
  const size = name && name.width <= 4 ? readVarint(bytes, at + name.width) : undefined;
  return (
    name &&
    size && {
      id: readUint(bytes, at, name.width, false),
      headerBytes: name.width + size.width,
      size: size.value,
    }
  );
}

/** The element at the position, without moving. It waits for no more bytes than it needs. */
export function* peekElement(reader: ByteReader): Task<Element | undefined> {
  return parseElement(yield* reader.fill(2), 0) ?? parseElement(yield* reader.fill(12), 0);
}

/** The contents of each child that has this id. */
export function children(parent: Uint8Array | undefined, wanted: number): Uint8Array[] {
  const found: Uint8Array[] = [];
  for (let at = 0; parent && at < parent.length && found.length < 65536; ) {
    const element = parseElement(parent, at);
    if (!element) break;
    const start = at + element.headerBytes;
    at = start + (element.size ?? parent.length);
    if (element.id === wanted) found.push(parent.subarray(start, at));
  }
  return found;
}

/** The first descendant along a path of ids. */
export function child(parent: Uint8Array | undefined, ...path: number[]): Uint8Array | undefined {
  return path.reduce<Uint8Array | undefined>((bytes, wanted) => children(bytes, wanted)[0], parent);
}

/** An element that is empty has its default value, as one that is absent does (RFC 8794, section 6.1). */
export function unsigned(bytes: Uint8Array | undefined): number | undefined {
  return bytes?.length ? readUint(bytes, 0, Math.min(bytes.length, 8), false) : undefined;
}

/** An element that is absent or empty is 0. */
export function signed(bytes: Uint8Array | undefined): number {
  if (!bytes || !(bytes[0] >= 128)) return unsigned(bytes) ?? 0;
  return -1 - (unsigned(bytes.map((byte) => ~byte)) ?? 0);
}

export function float(bytes: Uint8Array | undefined): number | undefined {
  if (bytes?.length === 4) return viewOf(bytes).getFloat32(0);
  return bytes?.length === 8 ? viewOf(bytes).getFloat64(0) : undefined;
}

export function text(bytes: Uint8Array | undefined): string {
  return bytes ? decodeTerminated(bytes) : '';
}
