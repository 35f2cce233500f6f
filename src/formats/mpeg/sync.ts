// Finds where frames start. Eleven bits of sync word occur in any data, so a header counts only if more follow it.

import { ascii, hasText, readUint } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import { APE_FOOTER_BYTES, readApeFooter } from '../../metadata/ape-footer.js';
import { ID3V1_BYTES, id3Length } from '../../metadata/id3-header.js';
import {
  type FrameFormat,
  fixedBitsAt,
  frameBytes,
  headerOfFormat,
  isAdts,
  LOOKAHEAD_BYTES,
  readFrameHeader,
} from './frame-header.js';

/** Returns the bytes from a fixed place on: at least `count` of them, unless they end before. */
export type Fill = (count: number) => Task<Uint8Array>;

/** The largest frame in the free format: 640 kbit/s in MPEG 2.5 at 8 kHz. */
const MAX_FREE_BYTES = 5760;
/** No frame is smaller than a header with the least side information. */
const MIN_FREE_BYTES = 13;

/** How sure a search has to be. */
export interface Evidence {
  /** The headers that must follow each other. */
  readonly headers: number;
  /** This many are enough if the file ends, or a tag starts, exactly where the last of their frames ends. */
  readonly headersAtEnd: number;
}

/** At the start of a file, and after a tag, a frame is expected. */
export const EXPECTED: Evidence = { headers: 3, headersAtEnd: 1 };
/** Amid other bytes, a header is more likely an accident. */
export const UNEXPECTED: Evidence = { headers: 4, headersAtEnd: 2 };

/** Whether the bytes at `at` look like the start of a tag. */
export function startsTag(bytes: Uint8Array, at: number): boolean {
  const first = bytes[at];
  if (first === 0x49)
    return id3Length(bytes.subarray(at)) > 0 && (readUint(bytes, at + 6, 4, false) & 0x80808080) === 0;
  return (
    (first === 0x54 || first === 0x41 || first === 0x4c) &&
    /^(TAG|APETAGEX|LYRICSBEGIN)/.test(ascii(bytes, at, 11))
  );
}

/** Returns the size of the tag at `at`, or 0 if there is none. Only the signature of a Lyrics3 block is counted. */
export function* tagBytesAt(fill: Fill, at: number): Task<number> {
  if (!startsTag(yield* fill(at + LOOKAHEAD_BYTES), at)) return 0;
  const bytes = (yield* fill(at + ID3V1_BYTES + LOOKAHEAD_BYTES)).subarray(at);
  if (hasText(bytes, 0, 'ID3')) return bytes[3] >= 2 && bytes[3] <= 4 ? id3Length(bytes) : 0;
  if (hasText(bytes, 0, 'LYR')) return 'LYRICSBEGIN'.length;
  if (hasText(bytes, 0, 'APE')) {
    const footer = readApeFooter(bytes);
    return footer ? APE_FOOTER_BYTES + (footer.isHeader ? footer.bytes : 0) : 0;
  }
  // Three letters prove little, so the file has to end or to go on in a known way after an ID3v1 tag.
  const isFollowed = startsTag(bytes, ID3V1_BYTES) || readFrameHeader(bytes, ID3V1_BYTES) !== undefined;
  return bytes.length === ID3V1_BYTES || isFollowed ? ID3V1_BYTES : 0;
}

/** Whether enough frames of one format follow each other from `at` on. */
export function* isRun(fill: Fill, at: number, format: FrameFormat, evidence: Evidence): Task<boolean> {
  for (let found = 0, next = at; found < evidence.headers; found++) {
    const bytes = yield* fill(next + LOOKAHEAD_BYTES);
    const header = headerOfFormat(bytes, next, format);
    if (!header) {
      if (next === bytes.length || startsTag(bytes, next)) return found >= evidence.headersAtEnd;
      const isCutOff = next + LOOKAHEAD_BYTES > bytes.length;
      return isCutOff && found > evidence.headersAtEnd;
    }
    next += frameBytes(header, format);
  }
  return true;
}

/**
 * Returns the format of the run of frames that starts at `at`, if one does. The free format, which is costly to try
 * and easy to see where it is not, is only found where a frame is expected.
 */
export function* formatOfRun(fill: Fill, at: number, evidence: Evidence): Task<FrameFormat | undefined> {
  const start = yield* fill(at + LOOKAHEAD_BYTES);
  const header = readFrameHeader(start, at);
  if (!header) return undefined;
  const fixedBits = fixedBitsAt(start, at);
  if (isAdts(header) || header.bytes > 0)
    return (yield* isRun(fill, at, { fixedBits }, evidence)) ? { fixedBits } : undefined;
  if (evidence !== EXPECTED) return undefined;
  const bytes = yield* fill(at + MAX_FREE_BYTES + LOOKAHEAD_BYTES);
  for (let size = MIN_FREE_BYTES; size <= MAX_FREE_BYTES; size++) {
    const format = bytes[at + size] === 0xff && { fixedBits, freeBytes: size - header.padding };
    if (format && (yield* isRun(fill, at, format, UNEXPECTED))) return format;
  }
  return undefined;
}
