import { slicePlanes } from '../../codecs/pcm/planes.js';
import type { ByteReader } from '../../containers/byte-reader.js';
import type { Task } from '../../containers/task.js';
import { BlockReader, findCluster, type WebmBlock } from '../../containers/webm/blocks.js';
import { opusHeaderOf, readWebmHeader, type WebmHeader } from '../../containers/webm/header.js';
import type { Reading } from '../format.js';
import { type Mark, searchMarks } from '../search.js';
import type { Chunk, Link, Track } from '../track.js';
import { toLink } from './ogg/decoders.js';
import { OpusStream, opusFormat } from './opus/stream.js';

/** Packets last multiples of 2.5 ms, so a timestamp in milliseconds is enough to tell the exact sample. */
const GRID = 120;
/** The blocks whose timestamps have to fit their durations, before those of a place are trusted. */
const SAMPLE_BLOCKS = 24;

/**
 * Positions count the samples of the packets, the pre-skip included. Some recorders stamp blocks by the
 * clock instead. Where that shows, the blocks are counted from the start, which is exact but reads more.
 */
class WebmTrack implements Track {
  readonly links: [Link];
  seekable = false;
  readonly #reading: Reading;
  readonly #reader: ByteReader;
  readonly #header: WebmHeader;
  readonly #stream: OpusStream;
  readonly #preRoll: number;
  #blocks: BlockReader;
  #position = 0;
  /** Packets that end before this position are not decoded. */
  #skipUntil = 0;
  #packets: Uint8Array[] = [];
  #padding = 0;
  /** The time of the first block, and the samples of each if the first ones agree. Undefined if not to be trusted. */
  #timing: { origin: number; step: number } | undefined;

  constructor(reading: Reading, header: WebmHeader) {
    this.#reading = reading;
    this.#reader = reading.reader;
    this.#header = header;
    this.#stream = Object.assign(new OpusStream(reading.warn, reading.options.gain), {
      header: opusHeaderOf(header),
      metadata: header.metadata,
    });
    const format = opusFormat(this.#stream.header, header.metadata);
    this.#preRoll = format.preRoll ?? 0;
    this.links = [toLink(header.format, 'opus', format)];
    this.#blocks = new BlockReader(reading.reader, header, header.dataStart, reading.warn);
  }

  *measure(size: number): Task<void> {
    const { dataStart } = this.#header;
    const first = yield* this.#sample(dataStart);
    const durations = new Set(first?.slice(0, -1).map(({ packets }) => this.#stream.countFrames(packets)));
    if (first?.length && this.#header.tick <= 48)
      this.#timing = { origin: first[0].time, step: durations.size === 1 ? [...durations][0] || GRID : GRID };
    let last: Mark | undefined;
    for (let span = 1 << 14; this.#timing && !last && size - span > dataStart; span *= 2)
      last = yield* this.#probe(size - span, size);
    const blocks = this.#blocksAt(last?.offset ?? dataStart);
    let length = (last?.position ?? 0) - this.#stream.header.preSkip;
    let padding = 0;
    for (let block = yield* blocks.next(); block; block = yield* blocks.next()) {
      length += this.#stream.countFrames(block.packets);
      padding = Math.min(block.padding, this.#stream.countFrames(block.packets.slice(-1)));
    }
    length = Math.max(length - padding, 0);
    this.links[0] = {
      ...this.links[0],
      length,
      bitrate: length > 0 ? Math.round((8 * 48000 * size) / length) : undefined,
    };
    this.seekable = true;
  }

  *next(): Task<Chunk | undefined> {
    for (;;) {
      const packet = this.#packets.pop();
      if (!packet) {
        const block = yield* this.#blocks.next();
        if (!block) return undefined;
        [this.#packets, this.#padding] = [block.packets.reverse(), block.padding];
        continue;
      }
      const start = this.#position - this.#stream.header.preSkip;
      const frames = this.#stream.countFrames([packet]);
      this.#position += frames;
      if (this.#position < this.#skipUntil) continue;
      const padding = this.#packets.length === 0 ? Math.min(this.#padding, frames) : 0;
      return {
        link: this.links[0],
        start,
        planes: slicePlanes(this.#stream.decode(packet), 0, frames - padding),
      };
    }
  }

  *seek(frame: number): Task<void> {
    this.#skipUntil = frame - this.#preRoll;
    const start = { offset: this.#header.dataStart, position: 0 };
    const end = { offset: this.#reader.size ?? 0, position: this.links[0].length ?? 0 };
    const found = yield* searchMarks(start, end, this.#skipUntil, (offset, limit) =>
      this.#probe(offset, limit),
    );
    const { offset, position } = found && this.#timing ? found : start;
    this.#blocks = new BlockReader(this.#reader, this.#header, offset, this.#reading.warn);
    [this.#position, this.#packets] = [position, []];
    this.#stream.reset();
  }

  dispose(): void {
    this.#stream.reset();
  }

  #blocksAt(offset: number): BlockReader {
    return new BlockReader(this.#reader, this.#header, offset, () => {});
  }

  /** Some blocks from a cluster on, or undefined if their timestamps do not fit their durations. */
  *#sample(offset: number): Task<WebmBlock[] | undefined> {
    const blocks = this.#blocksAt(offset);
    const found: WebmBlock[] = [];
    for (let samples = 0; found.length < SAMPLE_BLOCKS; ) {
      const block = yield* blocks.next();
      if (!block) break;
      if (found.length > 0 && Math.abs(block.time - found[0].time - samples) > GRID / 2) return undefined;
      found.push(block);
      samples += this.#stream.countFrames(block.packets);
    }
    return found;
  }

  *#probe(offset: number, limit: number): Task<Mark | undefined> {
    this.#reader.position = offset;
    if (!this.#timing || !(yield* findCluster(this.#reader, limit))) return undefined;
    const { origin, step } = this.#timing;
    const cluster = this.#reader.position;
    const blocks = yield* this.#sample(cluster);
    if (blocks?.length === 0) return undefined;
    const position = blocks ? GRID * Math.round((blocks[0].time - origin) / GRID) : Number.NaN;
    if (position % step === 0) return { offset: cluster, position };
    this.#timing = undefined;
    return undefined;
  }
}

export function* openWebm(reading: Reading): Task<Track> {
  const { reader } = reading;
  const track = new WebmTrack(reading, yield* readWebmHeader(reader));
  if (reading.measures && reader.seekable) yield* track.measure(reader.size as number);
  return track;
}
