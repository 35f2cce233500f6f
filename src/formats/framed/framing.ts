// Files that are a run of packets.

import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';

export interface Frame {
  /** The packet, which is empty if it was lost. */
  readonly data: Uint8Array;
  readonly redundant?: boolean;
}

/** How a file marks off its packets. A record is a packet as it is stored, after a prefix that tells its size. */
export interface Framing {
  readonly prefixBytes: number;
  readonly maxPacketBytes: number;
  /** NaN if this is no prefix. */
  recordBytes(prefix: Uint8Array): number;
  packetBytes(recordBytes: number): number;
  unpack(record: Uint8Array): Frame;
  pack(packet: Uint8Array): Uint8Array[];
}

/** The size of the next record, or NaN if none starts here. */
export function* peekRecordBytes(reader: ByteReader, framing: Framing): Task<number> {
  const prefix = yield* reader.fill(framing.prefixBytes);
  return prefix.length < framing.prefixBytes ? Number.NaN : framing.recordBytes(prefix);
}

/** The next frame, or undefined if the file has no whole one left. */
export function* readFrame(reader: ByteReader, framing: Framing): Task<Frame | undefined> {
  let bytes = reader.buffered;
  if (bytes.length < framing.prefixBytes) bytes = yield* reader.fill(framing.prefixBytes);
  const end = bytes.length < framing.prefixBytes ? Number.NaN : framing.recordBytes(bytes);
  if (bytes.length < end) bytes = yield* reader.fill(end);
  if (!(bytes.length >= end)) return undefined;
  reader.position += end;
  return framing.unpack(bytes.subarray(0, end));
}

/** Whether more follows than the two packets that may flush an encoder. A record of more than `most` bytes is none of those. */
export function* goesOn(
  reader: ByteReader,
  framing: Framing,
  most = Number.POSITIVE_INFINITY,
): Task<boolean> {
  const padding = 2 * Math.min((yield* peekRecordBytes(reader, framing)) || framing.prefixBytes, most);
  return (yield* reader.peek(padding + 1)).length > padding;
}
