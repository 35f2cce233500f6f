import { CodecError } from '../../../bindings/error.js';
import { FlacFrameDecoder } from '../../codecs/flac/frame-decoder.js';
import { chunkFrames, newPlanes, type Planes } from '../../codecs/pcm/planes.js';
import type { ByteReader } from '../../containers/byte-reader.js';
import { readUint } from '../../containers/bytes.js';
import { FlacHeaders, MAX_FRAME_HEADER, readFrameHeader, type StreamInfo } from '../../containers/flac.js';
import type { Task } from '../../containers/task.js';
import type { Warn } from '../../containers/warnings.js';
import type { Reading } from '../format.js';
import { GapBudget, type Mark, searchMarks, timeOf } from '../search.js';
import type { Chunk, Link, Track } from '../track.js';

const MAX_BLOCKS = 65536;

interface Frame extends Mark {
  readonly planes: Planes;
}

class FlacTrack implements Track {
  readonly links: [Link];
  readonly seekable: boolean;
  readonly #reader: ByteReader;
  readonly #info: StreamInfo;
  readonly #warn: Warn;
  readonly #decoder: FlacFrameDecoder;
  readonly #dataStart: number;
  readonly #gaps: GapBudget;
  /** The number of the first sample, which is not 0 in a piece that was cut from a stream. */
  #origin: number | undefined;
  /** Where the next frame should be, and its position. */
  #offset: number;
  #position = 0;
  #afterGap: Frame | undefined;
  /** Frames do not state their length, so this many bytes are tried first. */
  #window = 256;

  constructor({ reader, warn }: Reading, headers: FlacHeaders) {
    const { info, channelMask, metadata } = headers;
    const { sampleRate, channels, bits, length } = info;
    this.links = [
      {
        format: 'flac',
        codec: 'flac',
        sampleRate,
        channels,
        channelMask,
        length,
        bits,
        lossless: true,
        metadata,
      },
    ];
    this.seekable = reader.seekable;
    this.#reader = reader;
    this.#info = info;
    this.#warn = warn;
    this.#dataStart = this.#offset = reader.position;
    this.#gaps = new GapBudget(sampleRate);
    this.#decoder = new FlacFrameDecoder(info);
  }

  /** The last frame tells the length, which the header may lack or a cut-off file not reach. */
  *measure(size: number): Task<void> {
    const first = yield* this.#find(this.#dataStart, size);
    if (first?.offset === this.#dataStart) this.#origin = first.position;
    let last: Frame | undefined;
    for (let span = 1 << 14; first && !last; span *= 4) {
      const start = Math.max(size - span, first.offset);
      for (
        let frame = yield* this.#find(start, size);
        frame;
        frame = yield* this.#find(this.#reader.position, size)
      )
        last = frame;
    }
    const length = last ? Math.max(last.position + last.planes[0].length - (this.#origin ?? 0), 0) : 0;
    const bitrate =
      length > 0 ? Math.round((8 * (size - this.#dataStart) * this.#info.sampleRate) / length) : undefined;
    this.links[0] = { ...this.links[0], length, bitrate };
  }

  *next(): Task<Chunk | undefined> {
    const { sampleRate, channels } = this.#info;
    const frame = this.#afterGap ?? (yield* this.#find(this.#offset, Number.POSITIVE_INFINITY));
    if (!frame) return this.#end();
    if (!this.#afterGap) {
      const skipped = frame.offset > this.#offset;
      this.#offset = this.#reader.position;
      this.#origin ??= skipped ? 0 : frame.position;
      const gap = frame.position - this.#origin - this.#position;
      if (skipped || gap !== 0) this.#warn(`The file is damaged at ${timeOf(this.#position, sampleRate)}.`);
      if (this.#gaps.take(gap)) this.#afterGap = frame;
      else if (gap > 0) this.#position += gap;
    }
    const start = this.#position;
    const gap = this.#afterGap ? frame.position - (this.#origin ?? 0) - start : 0;
    if (gap === 0) {
      this.#afterGap = undefined;
      this.#gaps.earn(frame.planes[0].length);
    }
    const planes = gap > 0 ? newPlanes(channels, Math.min(gap, chunkFrames(channels))) : frame.planes;
    this.#position += planes[0].length;
    return { link: this.links[0], start, planes };
  }

  *seek(frame: number): Task<void> {
    const origin = this.#origin ?? 0;
    const start = { offset: this.#dataStart, position: origin };
    const end = { offset: this.#reader.size ?? 0, position: origin + (this.links[0].length ?? 0) };
    const found =
      (yield* searchMarks(start, end, origin + frame, (offset, limit) => this.#find(offset, limit))) ?? start;
    [this.#offset, this.#position, this.#afterGap] = [found.offset, found.position - origin, undefined];
  }

  dispose(): void {
    this.#decoder.dispose();
  }

  #end(): undefined {
    const { length } = this.#info;
    this.#decoder.verify(this.#position, this.#warn);
    if (length !== undefined && this.#position < length)
      this.#warn(`The file is cut off: it holds ${this.#position} of its ${length} samples.`);
    else if (length === undefined && this.#reader.position > this.#offset + 128)
      this.#warn('The file ends in a frame that is cut off or damaged.');
    return undefined;
  }

  /** The first good frame that starts between two offsets. The reader is left after it. */
  *#find(offset: number, limit: number): Task<Frame | undefined> {
    const reader = this.#reader;
    for (reader.position = offset; reader.position < limit; ) {
      const start = reader.position;
      const bytes = yield* reader.fill(MAX_FRAME_HEADER);
      if (bytes.length === 0) return undefined;
      const frame = bytes[0] === 0xff ? yield* this.#decodeHere(bytes) : undefined;
      if (frame) return frame;
      const next = bytes.indexOf(0xff, 1);
      reader.position = start + (next < 0 ? bytes.length : next);
    }
    return undefined;
  }

  *#decodeHere(start: Uint8Array): Task<Frame | undefined> {
    const reader = this.#reader;
    const header = readFrameHeader(start, this.#info);
    if (!header) return undefined;
    // No encoder makes a frame that is much larger than its plain samples.
    const most = 1024 + 8 * header.size * this.#info.channels;
    for (let wanted = Math.min(this.#window, most); ; wanted *= 2) {
      const bytes = yield* reader.peek(wanted);
      const result = this.#decoder.decode(bytes, header);
      if (result === 'damaged' || (result === 'short' && (bytes.length < wanted || wanted >= most)))
        return undefined;
      if (result === 'short') continue;
      this.#window = Math.ceil(1.5 * result.length) + 64;
      reader.position += result.length;
      return { offset: reader.position - result.length, position: header.start, planes: result.planes };
    }
  }
}

export function* openFlac(reading: Reading): Task<Track> {
  const { reader } = reading;
  const headers = new FlacHeaders(reading.warn);
  reader.position += 4;
  for (let count = 0, last = false; !last; count++) {
    if (count === MAX_BLOCKS)
      throw new CodecError('limit', `This FLAC file has more than ${MAX_BLOCKS} metadata blocks.`);
    // Some writers forget to mark the last block. No block starts as a frame does.
    if ((yield* reader.peek(1))[0] === 0xff) break;
    const header = yield* reader.readExactly(4, "FLAC's metadata");
    const size = readUint(header, 1, 3, false);
    if (headers.wants(header)) headers.add(header, yield* reader.readExactly(size, "FLAC's metadata"));
    else reader.position += size;
    last = header[0] >= 128;
  }
  const track = new FlacTrack(reading, headers);
  if (reading.measures && reader.seekable) yield* track.measure(reader.size as number);
  return track;
}
