// Finds the frames of a native FLAC file. A frame does not state its size, so it ends where the next one's header starts.

import { crc16 } from '../../codecs/flac/checksums.js';
import {
  type FrameHeader,
  MAX_FRAME_HEADER,
  readFrameHeader,
  type StreamInfo,
} from '../../codecs/flac/head.js';
import { ascii, hasText } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import type { Mark } from '../search.js';

const MAX_TRAILER_BYTES = 1 << 12;
/** A file starts with its signature and the header of the STREAMINFO block. */
const FILE_START_BYTES = 8;

export interface Frame extends Mark {
  readonly data: Uint8Array;
  readonly duration: number;
}

/** Returns the index at which another FLAC file starts, or -1. */
function findFileStart(bytes: Uint8Array): number {
  for (let at = bytes.indexOf(0x66); at >= 0; at = bytes.indexOf(0x66, at + 1))
    if (
      bytes[at + 1] === 0x4c &&
      hasText(bytes, at, 'fLaC') &&
      (bytes[at + 4] & 127) === 0 &&
      hasText(bytes, at + 5, '\0\0"')
    )
      return at;
  return -1;
}

/** After `findFrame` has found nothing, returns the offset of the joined file at which it stopped, if there is one. */
export function nextFileOffset(reader: ByteReader): number | undefined {
  return findFileStart(reader.buffered.subarray(0, FILE_START_BYTES)) === 0 ? reader.position : undefined;
}

/** Returns the first whole frame that starts between two offsets. The search stops at the start of another file. */
export function* findFrame(
  reader: ByteReader,
  info: StreamInfo,
  offset: number,
  limit = Number.POSITIVE_INFINITY,
): Task<Frame | undefined> {
  for (reader.position = offset; reader.position < limit; ) {
    const start = reader.position;
    const bytes = yield* reader.fill(MAX_FRAME_HEADER);
    if (bytes.length === 0) return undefined;
    const header = readFrameHeader(bytes, info);
    const data = header && (yield* readFrame(reader, info, header));
    if (header && data) return { offset: start, position: header.start, duration: header.size, data };
    const sync = bytes.indexOf(0xff, 1);
    const nextFile = findFileStart(sync < 0 ? bytes : bytes.subarray(0, sync));
    if (nextFile >= 0) {
      reader.position = start + nextFile;
      return undefined;
    }
    // The start of a file may lie across the end of the buffer.
    reader.position = start + (sync < 0 ? Math.max(bytes.length - FILE_START_BYTES, 1) : sync);
    yield* reader.pause();
  }
  return undefined;
}

/**
 * A header that continues this one's count ends the frame, and the decoder then checks the checksum. Where the
 * frame is followed by anything else, the checksum has to show its end.
 */
function* readFrame(reader: ByteReader, info: StreamInfo, header: FrameHeader): Task<Uint8Array | undefined> {
  // No encoder makes a frame that is much larger than its plain samples.
  const most = 1024 + 8 * header.size * info.channels;
  let [bytes, isAll, at] = [reader.buffered, false, header.bytes];
  let [checked, crc] = [0, 0];
  while (at < most) {
    const found = bytes.indexOf(0xff, at);
    at = found < 0 ? Math.max(bytes.length, at) : found;
    if (at + MAX_FRAME_HEADER > bytes.length && !isAll) {
      bytes = yield* reader.fill(at + MAX_FRAME_HEADER);
      isAll = bytes.length < at + MAX_FRAME_HEADER;
      continue;
    }
    if (found < 0) break;
    const next = bytes[at + 1] === bytes[1] ? readFrameHeader(bytes.subarray(at), info) : undefined;
    if (next?.start === header.start + header.size) return bytes.subarray(0, at);
    if (next) {
      [crc, checked] = [crc16(bytes.subarray(checked, at), crc), at];
      if (crc === 0) return bytes.subarray(0, at);
      if (next.start > header.start && next.start <= header.start + 64 * header.size) break;
    }
    at++;
  }
  const nextFile = findFileStart(bytes.subarray(0, at));
  if (nextFile >= 0) return beforeJunk(bytes.subarray(0, nextFile), info, header, true);
  return beforeJunk(bytes.subarray(0, at), info, header, isAll && at >= bytes.length);
}

/**
 * A checksum comes right by chance once in 65,536 bytes, so a frame at the end of a file needs more evidence. Of several
 * ends that have none, the last is taken, since the decoder ignores bytes after a frame.
 */
function beforeJunk(
  bytes: Uint8Array,
  info: StreamInfo,
  header: FrameHeader,
  isAtEnd: boolean,
): Uint8Array | undefined {
  const isLast = header.start + header.size === info.length;
  let likely: Uint8Array | undefined;
  for (let end = header.bytes, crc = crc16(bytes.subarray(0, end)); end < bytes.length; ) {
    crc = crc16(bytes.subarray(end, ++end), crc);
    if (crc !== 0) continue;
    const rest = ascii(bytes, end, 8);
    const isKnown = /^(\xff([\xf8\xf9]|$)|TAG|APETAGEX|ID3|fLaC|\0+$|$)/.test(rest);
    if (isKnown) return bytes.subarray(0, end);
    if (!isAtEnd || (isLast && bytes.length - end < MAX_TRAILER_BYTES)) likely = bytes.subarray(0, end);
  }
  return likely;
}
