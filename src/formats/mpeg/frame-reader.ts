// Reads the frames of an MP3 or ADTS file in order, and steps over the tags and the junk between them.

import { concat, hasText } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';
import {
  type Frame,
  type FrameFormat,
  frameBytes,
  headerOfFormat,
  LOOKAHEAD_BYTES,
  readFrameHeader,
} from './frame-header.js';
import { EXPECTED, type Fill, formatOfRun, isRun, startsTag, tagBytesAt, UNEXPECTED } from './sync.js';

/** What lay between two frames, or after the last one. */
export interface Interruption {
  /** The bytes that are neither frames nor tags. */
  junkBytes: number;
  /** Whether the junk is more than zeros. */
  hasNoise: boolean;
  /** Whether the junk starts with a frame that lacks its end. */
  hasCutFrame: boolean;
  hasTag: boolean;
  /** The last ID3v2 tag. */
  id3?: Uint8Array;
}

export interface PlacedFrame extends Frame {
  readonly offset: number;
  readonly format: FrameFormat;
  readonly before?: Interruption;
}

/** Junk is searched in steps of this size, so that it is never all in memory. */
const SEARCH_BYTES = 1 << 15;

export class FrameReader {
  /** What followed the last frame. It is set when `next` has found the end. */
  after: Interruption | undefined;
  readonly #reader: ByteReader;
  readonly #end: number;
  #offset: number;
  /** The format of the last frame. */
  #format: FrameFormat | undefined;
  /** The bytes since the last frame. Only those of a stream are kept, since its closing tags cannot be read again. */
  #skipped: Uint8Array[] = [];
  #skippedBytes = 0;
  /** The reader's buffer, and the offset at which it starts. */
  #window: Uint8Array = new Uint8Array(0);
  #windowStart = 0;

  /** Reads from `offset` to `end`. With a `format`, a frame of that format is known to start at the offset. */
  constructor(reader: ByteReader, offset: number, end: number, format?: FrameFormat) {
    this.#reader = reader;
    this.#offset = offset;
    this.#end = end;
    this.#format = format;
  }

  /** The bytes that followed the last frame of a stream. */
  get tail(): Uint8Array {
    return concat(this.#skipped);
  }

  /** Returns the next frame if it is at hand and in order, which nearly all are. Otherwise `next` has to be called. */
  nextAtHand(): PlacedFrame | undefined {
    const format = this.#format;
    const bytes = this.#window;
    const at = this.#offset - this.#windowStart;
    const header = format && headerOfFormat(bytes, at, format);
    if (!header) return undefined;
    const end = at + frameBytes(header, format);
    if (end + LOOKAHEAD_BYTES > bytes.length || !headerOfFormat(bytes, end, format)) return undefined;
    const offset = this.#offset;
    this.#offset += end - at;
    return { data: bytes.subarray(at, end), header, offset, format };
  }

  /** Returns undefined at the end. */
  *next(): Task<PlacedFrame | undefined> {
    const before: Interruption = { junkBytes: 0, hasNoise: false, hasCutFrame: false, hasTag: false };
    const start = this.#offset;
    [this.#skipped, this.#skippedBytes] = [[], 0];
    while ((yield* this.#fill(LOOKAHEAD_BYTES)).length > 0) {
      const tagBytes = yield* tagBytesAt(this.#fill, 0);
      if (tagBytes > 0) {
        yield* this.#skipTag(tagBytes, before);
        continue;
      }
      const format = yield* this.#formatHere(start, before);
      const frame = format && (yield* this.#takeFrame(format, before));
      if (frame) return frame.offset === start ? frame : { ...frame, before };
      if (!format) this.#skipJunk(yield* this.#findSync(SEARCH_BYTES, !before.hasNoise), before);
    }
    this.after = before;
    return undefined;
  }

  /** Returns the frames that follow without an interruption, up to a count and about a size, and stays where it is. */
  *peekFrames(count: number, bytes: number): Task<Frame[]> {
    const frames: Frame[] = [];
    const format = this.#format as FrameFormat;
    for (let at = 0; frames.length < count && at < bytes; ) {
      const header = headerOfFormat(yield* this.#fill(at + LOOKAHEAD_BYTES), at, format);
      if (!header) break;
      const end = at + frameBytes(header, format);
      const data = (yield* this.#fill(end)).subarray(at, end);
      if (at + data.length < end) break;
      frames.push({ data, header });
      at = end;
    }
    return frames;
  }

  readonly #fill: Fill = (count) => this.#fillWindow(count);

  *#fillWindow(count: number): Task<Uint8Array> {
    const left = Math.max(this.#end - this.#offset, 0);
    this.#reader.position = this.#windowStart = this.#offset;
    this.#window = this.#window.subarray(0, 0);
    this.#window = (yield* this.#reader.fill(Math.min(count, left))).subarray(0, left);
    return this.#window;
  }

  /** Returns the format of the frame at the offset, if there is one. The last frame ended at `start`. */
  *#formatHere(start: number, { hasNoise }: Interruption): Task<FrameFormat | undefined> {
    const format = this.#format;
    if (format && headerOfFormat(this.#window, 0, format)) {
      if (this.#offset === start || (yield* this.#continuesAt(0))) return format;
    }
    return yield* formatOfRun(this.#fill, 0, hasNoise ? UNEXPECTED : EXPECTED);
  }

  /** Whether frames of the last format go on at `at`. Since that format is known, two headers are enough. */
  *#continuesAt(at: number): Task<boolean> {
    const format = this.#format;
    return format !== undefined && (yield* isRun(this.#fill, at, format, { headers: 2, headersAtEnd: 1 }));
  }

  /** Takes the frame at the offset. If the file ends or something else starts inside it, it is skipped as junk. */
  *#takeFrame(format: FrameFormat, before: Interruption): Task<PlacedFrame | undefined> {
    const header = readFrameHeader(yield* this.#fill(LOOKAHEAD_BYTES), 0) as Frame['header'];
    const size = frameBytes(header, format);
    const bytes = yield* this.#fill(size + LOOKAHEAD_BYTES);
    const isFollowed = bytes.length === size || headerOfFormat(bytes, size, format) || startsTag(bytes, size);
    this.#format = format;
    const present = isFollowed ? size : yield* this.#findSync(size, false);
    if (present < size) {
      before.hasCutFrame ||= before.junkBytes === 0;
      this.#skipJunk(present, before);
      return undefined;
    }
    const offset = this.#offset;
    this.#offset += size;
    return { data: bytes.subarray(0, size), header, offset, format };
  }

  /** Returns where the first tag or run of frames starts after the offset and before `to`, or else where the search ended. */
  *#findSync(to: number, mayBePadding: boolean): Task<number> {
    let bytes = yield* this.#fill(LOOKAHEAD_BYTES);
    const isPadding = bytes[0] === 0 && mayBePadding;
    for (let at = 1; at < to; at++) {
      if (at + LOOKAHEAD_BYTES > bytes.length) bytes = yield* this.#fill(at + LOOKAHEAD_BYTES);
      if (at >= bytes.length) return bytes.length;
      if (bytes[at] === 0) continue;
      // What follows zeros is looked at as the start of a file is.
      if (isPadding) return at;
      if (
        bytes[at] === 0xff
          ? yield* this.#startsRun(bytes, at)
          : startsTag(bytes, at) && (yield* tagBytesAt(this.#fill, at)) > 0
      )
        return at;
    }
    return to;
  }

  *#startsRun(bytes: Uint8Array, at: number): Task<boolean> {
    if (!readFrameHeader(bytes, at)) return false;
    return (yield* this.#continuesAt(at)) || (yield* formatOfRun(this.#fill, at, UNEXPECTED)) !== undefined;
  }

  *#skipTag(size: number, before: Interruption): Task<void> {
    before.hasTag = true;
    const isId3 = hasText(this.#window, 0, 'ID3');
    if (size <= MAX_TAG_BYTES && (isId3 || !this.#reader.seekable)) {
      const tag = (yield* this.#fill(size)).subarray(0, size);
      if (isId3) before.id3 = tag;
      this.#keep(tag);
    }
    this.#offset += size;
  }

  #skipJunk(size: number, before: Interruption): void {
    const junk = this.#window.subarray(0, size);
    before.junkBytes += size;
    before.hasNoise ||= junk.some((byte) => byte !== 0);
    this.#keep(junk);
    this.#offset += size;
  }

  #keep(bytes: Uint8Array): void {
    if (this.#reader.seekable) return;
    if (this.#skippedBytes + bytes.length > MAX_TAG_BYTES || this.#skipped.length > 4096)
      [this.#skipped, this.#skippedBytes] = [[], 0];
    this.#skipped.push(bytes);
    this.#skippedBytes += bytes.length;
  }
}
