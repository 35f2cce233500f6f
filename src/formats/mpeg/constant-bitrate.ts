// In an MP3 file with a constant bitrate, the place of a frame follows from its number. This gives a large or remote
// file its length and its seeks without reading all of it.

import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { frameBytes, headerOfFormat, isAdts, LOOKAHEAD_BYTES, meanFrameBytes } from './frame-header.js';
import type { Segment } from './segment.js';

/** Padding keeps a frame within one slot of its mean place, and a slot has up to four bytes. */
const TOLERANCE_BYTES = 4;

export class ConstantBitrate {
  readonly frames: number;
  readonly #reader: ByteReader;
  readonly #segment: Segment;
  readonly #end: number;
  readonly #spacing: number;

  private constructor(reader: ByteReader, segment: Segment, end: number, spacing: number) {
    [this.#reader, this.#segment, this.#end, this.#spacing] = [reader, segment, end, spacing];
    this.frames = Math.round((end - segment.audioOffset) / spacing);
  }

  /** Returns undefined unless the last frame and two others are where a constant bitrate puts them. */
  static *probe(reader: ByteReader, segment: Segment, end: number): Task<ConstantBitrate | undefined> {
    const { header, stated, audioOffset } = segment;
    if (isAdts(header) || header.bitrate === 0) return undefined;
    // Some encoders never pad.
    for (const spacing of new Set([meanFrameBytes(header), header.bytes])) {
      const layout = new ConstantBitrate(reader, segment, end, spacing);
      const { frames } = layout;
      let fits =
        Math.abs(audioOffset + frames * spacing - end) <= TOLERANCE_BYTES &&
        frames === (stated.frames ?? frames);
      for (const frame of [frames - 1, Math.floor((2 * frames) / 3), Math.floor(frames / 3)])
        fits &&= (yield* layout.offsetOf(frame)) !== undefined;
      if (fits) return layout;
    }
    return undefined;
  }

  /** Returns where a frame starts, or undefined if it is not where it should be. */
  *offsetOf(frame: number): Task<number | undefined> {
    const { header: first, format, audioOffset } = this.#segment;
    const from = Math.max(Math.round(audioOffset + frame * this.#spacing) - TOLERANCE_BYTES, audioOffset);
    this.#reader.position = from;
    const bytes = yield* this.#reader.peek(Math.ceil(this.#spacing) + 3 * TOLERANCE_BYTES + LOOKAHEAD_BYTES);
    for (let at = 0; at <= 2 * TOLERANCE_BYTES; at++) {
      const header = headerOfFormat(bytes, at, format);
      const size = header && frameBytes(header, format);
      if (!size || Math.abs(size - first.bytes) > TOLERANCE_BYTES) continue;
      if (from + at + size === this.#end || headerOfFormat(bytes, at + size, format)) return from + at;
    }
    return undefined;
  }
}
