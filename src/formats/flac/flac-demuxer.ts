// Reads native FLAC files. Files that were joined are the links of one.

import { CodecError } from '../../../bindings/error.js';
import { type StreamInfo, streamInfoOf } from '../../codecs/flac/head.js';
import { readUint } from '../../core/bytes.js';
import { type CodedLink, type Demuxer, linkAt, type PacketBatch } from '../../core/demuxer.js';
import { checkLinkCount } from '../../core/limits.js';
import type { Task } from '../../core/task.js';
import { timeOf } from '../../core/warnings.js';
import { bitrateOf, createLink, type DemuxContext } from '../format.js';
import { risesThroughout, searchMarks } from '../search.js';
import { FlacBlocks } from './blocks.js';
import { type Frame, findFrame, nextFileOffset } from './frames.js';

const MAX_BLOCKS = 65536;
/** A file this small is read through, which finds all that is odd in it. */
const SMALL_FILE = 1 << 17;

/** One of the files that were joined, or the only one. */
interface Part {
  readonly link: CodedLink;
  readonly info: StreamInfo;
  readonly dataStart: number;
  /** The offset at which the part ends, once it has been measured. */
  end?: number;
  /** The number of the first sample, which is not 0 in a piece that was cut from a stream. */
  origin?: number;
}

/** Returns the position of a frame within its part. A frame whose number is too low follows on at `position`. */
function placeOf(frame: Frame, part: Part, position: number): number {
  part.origin ??= frame.offset > part.dataStart ? 0 : frame.position;
  return Math.max(frame.position - part.origin, position);
}

class FlacDemuxer implements Demuxer {
  readonly links: CodedLink[];
  seekable = false;
  readonly #context: DemuxContext;
  readonly #parts: Part[];
  /** The part that is being read, which is undefined after the last, and the position at which it starts. */
  #part: Part | undefined;
  #partStart = 0;
  /** Where the next frame should be, and its position within the part. */
  #offset: number;
  #position = 0;

  constructor(context: DemuxContext, part: Part) {
    [this.#context, this.#parts, this.links] = [context, [part], [part.link]];
    [this.#part, this.#offset] = [part, part.dataStart];
  }

  *measure(size: number): Task<void> {
    const { reader } = this.#context;
    for (let part: Part | undefined = this.#parts[0]; part; ) {
      const { link, info, dataStart }: Part = part;
      let length = link.index === 0 && size > SMALL_FILE ? yield* this.#probeLength(part, size) : undefined;
      let next: number | undefined;
      if (length === undefined) {
        length = 0;
        let frame = yield* findFrame(reader, info, dataStart);
        for (; frame; frame = yield* findFrame(reader, info, frame.offset + frame.data.length))
          length = placeOf(frame, part, length) + frame.duration;
        next = nextFileOffset(reader);
      }
      [link.length, part.end] = [length, next ?? size];
      link.bitrate = bitrateOf(part.end - dataStart, link);
      part = yield* this.#partAfter(part, next);
    }
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    const { reader, warn } = this.#context;
    const part = this.#part;
    if (!part) return undefined;
    const { link, info } = part;
    const frame = yield* findFrame(reader, info, this.#offset);
    if (!frame) return yield* this.#end(part);
    const { data, duration } = frame;
    const position = placeOf(frame, part, this.#position);
    const afterLoss = frame.offset > this.#offset || frame.position - (part.origin ?? 0) !== this.#position;
    if (afterLoss)
      warn(`The file is damaged at ${timeOf(this.#partStart + this.#position, link.sampleRate)}.`);
    [this.#offset, this.#position] = [frame.offset + data.length, position + duration];
    return { link, packets: [{ data, position: this.#partStart + position, duration, afterLoss }] };
  }

  *seek(position: number): Task<void> {
    const { index, start } = this.seekable ? linkAt(this.links, position) : { index: 0, start: 0 };
    const part = this.#parts[index];
    const { link, info, dataStart, end = 0, origin = 0 } = part;
    const first = { offset: dataStart, position: origin };
    const last = { offset: end, position: origin + (link.length ?? 0) };
    const probe = (offset: number, limit: number) => findFrame(this.#context.reader, info, offset, limit);
    const found = (yield* searchMarks(first, last, origin + position - start, probe)) ?? first;
    [this.#part, this.#partStart] = [part, start];
    [this.#offset, this.#position] = [found.offset, found.position - origin];
  }

  /**
   * The last frame tells the length, which the header may lack or a cut-off file not reach. The result is undefined
   * if the count of the frames starts again somewhere, as it does in files that were joined.
   */
  *#probeLength(part: Part, size: number): Task<number | undefined> {
    const { reader } = this.#context;
    const { info, dataStart } = part;
    const first = yield* findFrame(reader, info, dataStart);
    if (!first) return undefined;
    placeOf(first, part, 0);
    let last: Frame | undefined;
    for (let span = 1 << 14; !last; span *= 4) {
      let frame = yield* findFrame(reader, info, Math.max(size - span, first.offset));
      for (; frame; frame = yield* findFrame(reader, info, frame.offset + frame.data.length)) last = frame;
      if (nextFileOffset(reader) !== undefined) return undefined;
    }
    const length = placeOf(last, part, 0) + last.duration;
    if (length > (info.length ?? length)) return undefined;
    // A first file that is short has shown itself by now, if it states its length.
    const nearest = info.length === undefined ? SMALL_FILE / 4 : size / 5;
    const probe = (offset: number) => findFrame(reader, info, offset);
    return (yield* risesThroughout(first, last, nearest, probe)) ? length : undefined;
  }

  /** Returns the part that follows another, if a file starts at `offset`. */
  *#partAfter({ link: { index } }: Part, offset: number | undefined): Task<Part | undefined> {
    const context = this.#context;
    if (offset === undefined) return undefined;
    if (this.#parts[index + 1]) return this.#parts[index + 1];
    context.reader.position = offset;
    try {
      const part = yield* openPart(context);
      part.link.index = this.#parts.push(part) - 1;
      checkLinkCount(this.links.push(part.link));
      return part;
    } catch (error) {
      if (!(error instanceof CodecError) || error.code !== 'invalid-data') throw error;
      context.warn(`A second file follows at byte ${offset}, and was left out. ${error.message}`);
      return undefined;
    }
  }

  *#end(part: Part): Task<PacketBatch> {
    const { reader, warn } = this.#context;
    const { length } = part.info;
    if (length !== undefined && this.#position < length)
      warn(`The file is cut off: it holds ${this.#position} of its ${length} samples.`);
    else if (length === undefined && reader.position > this.#offset + 128)
      warn('The file ends in a frame that is cut off or damaged.');
    const offset = nextFileOffset(reader);
    const isSurprise = this.seekable && offset !== undefined && offset !== part.end;
    if (isSurprise) warn('This file was joined from several. Its length and seeks in it may be wrong.');
    this.#part = yield* this.#partAfter(part, offset);
    this.#partStart += this.#position;
    [this.#offset, this.#position] = [this.#part?.dataStart ?? 0, 0];
    return { link: part.link, packets: [], ends: true };
  }
}

/** `context.reader` stands at the signature. */
function* openPart(context: DemuxContext): Task<Part> {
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
  const link = createLink('flac', yield* context.openStream(config, metadata), metadata);
  const info = streamInfoOf(link.stream.config);
  link.length = info.length;
  return { link, info, dataStart: reader.position };
}

export function* openFlac(context: DemuxContext): Task<Demuxer> {
  return new FlacDemuxer(context, yield* openPart(context));
}
