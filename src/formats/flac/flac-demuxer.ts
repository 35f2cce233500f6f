// Reads native FLAC files. A frame does not state its size, so it ends where the next frame's header starts.

import { CodecError } from '../../../bindings/error.js';
import { crc16 } from '../../codecs/flac/checksums.js';
import {
  type FrameHeader,
  MAX_FRAME_HEADER,
  readFrameHeader,
  type StreamInfo,
  streamInfoOf,
} from '../../codecs/flac/head.js';
import { ascii, readUint } from '../../core/bytes.js';
import type { CodedLink, Demuxer, PacketBatch } from '../../core/demuxer.js';
import type { Task } from '../../core/task.js';
import { timeOf } from '../../core/warnings.js';
import { bitrateOf, createLink, type DemuxContext } from '../format.js';
import { type Mark, searchMarks } from '../search.js';
import { FlacBlocks } from './blocks.js';

const MAX_BLOCKS = 65536;
const MAX_TRAILER_BYTES = 1 << 12;

interface Frame extends Mark {
  readonly data: Uint8Array;
  readonly duration: number;
}

class FlacDemuxer implements Demuxer {
  readonly links: readonly [CodedLink];
  seekable = false;
  readonly #context: DemuxContext;
  readonly #info: StreamInfo;
  readonly #dataStart: number;
  /** The number of the first sample, which is not 0 in a piece that was cut from a stream. */
  #origin: number | undefined;
  /** Where the next frame should be, and its position. */
  #offset: number;
  #position = 0;
  #ended = false;

  constructor(context: DemuxContext, link: CodedLink) {
    this.links = [link];
    this.#context = context;
    this.#info = streamInfoOf(link.stream.config);
    this.#dataStart = this.#offset = context.reader.position;
    link.length = this.#info.length;
  }

  /** The last frame tells the length, which the header may lack or a cut-off file not reach. */
  *measure(size: number): Task<void> {
    const [link] = this.links;
    const first = yield* this.#find(this.#dataStart, size);
    if (first?.offset === this.#dataStart) this.#origin = first.position;
    let last: Frame | undefined;
    for (let span = 1 << 14; first && !last; span *= 4) {
      let frame = yield* this.#find(Math.max(size - span, first.offset), size);
      for (; frame; frame = yield* this.#find(frame.offset + frame.data.length, size)) last = frame;
    }
    link.length = last ? Math.max(last.position + last.duration - (this.#origin ?? 0), 0) : 0;
    link.bitrate = bitrateOf(size - this.#dataStart, link);
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    const [link] = this.links;
    if (this.#ended) return undefined;
    const frame = yield* this.#find(this.#offset, Number.POSITIVE_INFINITY);
    if (!frame) return this.#end();
    const { data, duration } = frame;
    const skipped = frame.offset > this.#offset;
    this.#origin ??= skipped ? 0 : frame.position;
    const gap = frame.position - this.#origin - this.#position;
    const afterLoss = skipped || gap !== 0;
    if (afterLoss) this.#context.warn(`The file is damaged at ${timeOf(this.#position, link.sampleRate)}.`);
    const position = this.#position + Math.max(gap, 0);
    [this.#offset, this.#position] = [frame.offset + data.length, position + duration];
    return { link, packets: [{ data, position, duration, afterLoss }] };
  }

  *seek(position: number): Task<void> {
    const origin = this.#origin ?? 0;
    const start = { offset: this.#dataStart, position: origin };
    const end = { offset: this.#context.reader.size ?? 0, position: origin + (this.links[0].length ?? 0) };
    const found =
      (yield* searchMarks(start, end, origin + position, (offset, limit) => this.#find(offset, limit))) ??
      start;
    [this.#offset, this.#position, this.#ended] = [found.offset, found.position - origin, false];
  }

  #end(): PacketBatch {
    const { reader, warn } = this.#context;
    const { length } = this.#info;
    if (length !== undefined && this.#position < length)
      warn(`The file is cut off: it holds ${this.#position} of its ${length} samples.`);
    else if (length === undefined && reader.position > this.#offset + 128)
      warn('The file ends in a frame that is cut off or damaged.');
    this.#ended = true;
    return { link: this.links[0], packets: [], ends: true };
  }

  /** The first whole frame that starts between two offsets. */
  *#find(offset: number, limit: number): Task<Frame | undefined> {
    const { reader } = this.#context;
    for (reader.position = offset; reader.position < limit; ) {
      const start = reader.position;
      const bytes = yield* reader.fill(MAX_FRAME_HEADER);
      if (bytes.length === 0) return undefined;
      const header = readFrameHeader(bytes, this.#info);
      const data = header && (yield* this.#readFrame(header));
      if (header && data) return { offset: start, position: header.start, duration: header.size, data };
      const next = bytes.indexOf(0xff, 1);
      reader.position = start + (next < 0 ? bytes.length : next);
    }
    return undefined;
  }

  /**
   * A header that continues this one's count ends the frame, and the decoder then checks the checksum. Where the
   * frame is followed by anything else, the checksum has to show its end.
   */
  *#readFrame(header: FrameHeader): Task<Uint8Array | undefined> {
    const { reader } = this.#context;
    // No encoder makes a frame that is much larger than its plain samples.
    const most = 1024 + 8 * header.size * this.#info.channels;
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
      const next = bytes[at + 1] === bytes[1] ? readFrameHeader(bytes.subarray(at), this.#info) : undefined;
      if (next?.start === header.start + header.size) return bytes.subarray(0, at);
      if (next) {
        [crc, checked] = [crc16(bytes.subarray(checked, at), crc), at];
        if (crc === 0) return bytes.subarray(0, at);
        if (next.start > header.start && next.start <= header.start + 64 * header.size) break;
      }
      at++;
    }
    return this.#beforeJunk(bytes.subarray(0, at), header, isAll && at >= bytes.length);
  }

  /** A checksum comes right by chance once in 65,536 bytes, so a frame at the end of a file needs more evidence. */
  #beforeJunk(bytes: Uint8Array, header: FrameHeader, isAtEnd: boolean): Uint8Array | undefined {
    const isLast = header.start + header.size === this.#info.length;
    for (let end = header.bytes, crc = crc16(bytes.subarray(0, end)); end < bytes.length; ) {
      crc = crc16(bytes.subarray(end, ++end), crc);
      if (crc !== 0) continue;
      const rest = ascii(bytes, end, 8);
      const isKnown = /^(\xff([\xf8\xf9]|$)|TAG|APETAGEX|ID3|fLaC|\0+$|$)/.test(rest);
      if (isKnown || (isLast && isAtEnd && bytes.length - end < MAX_TRAILER_BYTES) || !isAtEnd)
        return bytes.subarray(0, end);
    }
    return undefined;
  }
}

/** `context.reader` stands at the signature. */
export function* openFlac(context: DemuxContext): Task<Demuxer> {
  const { reader, warn } = context;
  const blocks = new FlacBlocks(warn);
  reader.position += 4;
  for (let count = 0, last = false; !last; count++) {
    if (count === MAX_BLOCKS)
      throw new CodecError('limit', `This FLAC file has more than ${MAX_BLOCKS} metadata blocks.`);
    // Some writers forget to mark the last block. No block starts as a frame does.
    if ((yield* reader.peek(1))[0] === 0xff) break;
    const header = yield* reader.readExactly(4, "FLAC's metadata");
    const size = readUint(header, 1, 3, false);
    if (blocks.wants(header)) blocks.add(header, yield* reader.readExactly(size, "FLAC's metadata"));
    else reader.position += size;
    last = header[0] >= 128;
  }
  const { config, metadata } = blocks;
  return new FlacDemuxer(context, createLink('flac', yield* context.openStream(config, metadata), metadata));
}
