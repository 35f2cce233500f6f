import { slicePlanes } from '../../codecs/pcm/planes.js';
import type { ByteReader } from '../../containers/byte-reader.js';
import { MAX_STATED_COUNT } from '../../containers/bytes.js';
import { type Task, wait } from '../../containers/task.js';
import { BlockReader, findCluster, type WebmBlock } from '../../containers/webm/blocks.js';
import { readWebmHeader, type WebmHeader } from '../../containers/webm/header.js';
import type { Reading } from '../format.js';
import { type Mark, searchMarks } from '../search.js';
import type { Chunk, Link, Track } from '../track.js';
import { toLink } from './ogg/decoders.js';
import { TRACK_CODECS, type TrackCodec } from './track-codecs.js';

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
  readonly #codec: TrackCodec;
  #blocks: BlockReader;
  #position = 0;
  /** Packets that end before this position are not decoded. */
  #skipUntil = 0;
  #packets: Uint8Array[] = [];
  #before: Uint8Array[] = [];
  #padding = 0;
  /** The first blocks, and the samples of each if they agree. Undefined if timestamps are not to be trusted. */
  #timing: { first: WebmBlock[]; step: number } | undefined;

  constructor(reading: Reading, header: WebmHeader, codec: TrackCodec) {
    this.#reading = reading;
    this.#reader = reading.reader;
    this.#header = header;
    this.#codec = codec;
    this.links = [toLink(header.format, header.codec, codec.format)];
    this.#blocks = new BlockReader(reading.reader, header, header.dataStart, reading.warn);
  }

  *measure(size: number): Task<void> {
    const { dataStart, tick } = this.#header;
    const { decoder, format, grid } = this.#codec;
    const first = yield* this.#sample(dataStart);
    const durations = new Set(first?.slice(0, -1).map(({ packets }) => decoder.countFrames(packets)));
    if (first && first.length > this.#lead && tick * format.sampleRate < grid / 2)
      this.#timing = { first, step: (durations.size === 1 && this.#lead === 0 && [...durations][0]) || 1 };
    let last: Mark | undefined;
    for (let span = 1 << 14; this.#timing && !last && size - span > dataStart; span *= 2)
      last = yield* this.#probe(size - span, size);
    const blocks = this.#blocksAt(last?.offset ?? dataStart);
    const before: Uint8Array[] = [];
    let length = (last?.position ?? 0) - (format.preSkip ?? 0);
    let padding = 0;
    for (let block = yield* blocks.next(); block; block = yield* blocks.next()) {
      for (const packet of block.packets) {
        const frames = this.#framesOf(packet, before);
        length += frames;
        padding = Math.min(Math.round(block.padding * format.sampleRate), frames);
      }
    }
    length = Math.max(length - padding, 0);
    this.links[0] = {
      ...this.links[0],
      length,
      bitrate: length > 0 ? Math.round((8 * format.sampleRate * size) / length) : undefined,
    };
    this.seekable = true;
  }

  *next(): Task<Chunk | undefined> {
    const { decoder, format } = this.#codec;
    for (;;) {
      const packet = this.#packets.pop();
      if (!packet) {
        const block = yield* this.#blocks.next();
        if (!block) return undefined;
        [this.#packets, this.#padding] = [
          block.packets.reverse(),
          Math.round(block.padding * format.sampleRate),
        ];
        continue;
      }
      this.#position += this.#framesOf(packet, this.#before);
      if (this.#position < this.#skipUntil) continue;
      const planes = decoder.decode(packet);
      const frames = planes[0].length;
      return {
        link: this.links[0],
        start: this.#position - frames - (format.preSkip ?? 0),
        planes: slicePlanes(
          planes,
          0,
          Math.max(frames - (this.#packets.length === 0 ? this.#padding : 0), 0),
        ),
      };
    }
  }

  *seek(frame: number): Task<void> {
    this.#skipUntil = frame - (this.#codec.format.preRoll ?? 0);
    const start = { offset: this.#header.dataStart, position: 0 };
    const end = { offset: this.#reader.size ?? 0, position: this.links[0].length ?? 0 };
    const found = yield* searchMarks(start, end, this.#skipUntil, (offset, limit) =>
      this.#probe(offset, limit),
    );
    const { offset, position } = found && this.#timing ? found : start;
    this.#blocks = new BlockReader(this.#reader, this.#header, offset, this.#reading.warn);
    [this.#position, this.#packets, this.#before] = [position, [], []];
    this.#codec.decoder.reset();
  }

  dispose(): void {
    this.#codec.decoder.reset();
  }

  /** Where packets overlap, the first one's length is a guess of the muxer's, so times count from the second block. */
  get #lead(): number {
    return this.#codec.decoder.resume ? 1 : 0;
  }

  /** `before` holds the last packet with audio, if there was one, and is kept up to date. */
  #framesOf(packet: Uint8Array, before: Uint8Array[]): number {
    const { decoder } = this.#codec;
    if (this.#lead === 0) return decoder.countFrames([packet]);
    const frames = decoder.countFrames([...before, packet]);
    if (frames > 0 || before.length === 0) before[0] = packet;
    return frames;
  }

  /** When decoding from the first of these blocks starts, in samples, by the timestamp of one of them. */
  #startOf(blocks: readonly WebmBlock[], index = this.#lead): number {
    const earlier = blocks.slice(0, index).flatMap(({ packets }) => packets);
    return blocks[index].time * this.#codec.format.sampleRate - this.#codec.decoder.countFrames(earlier);
  }

  #blocksAt(offset: number): BlockReader {
    return new BlockReader(this.#reader, this.#header, offset, () => {});
  }

  /** Some blocks from a cluster on, or undefined if their timestamps do not fit their durations. */
  *#sample(offset: number): Task<WebmBlock[] | undefined> {
    const blocks = this.#blocksAt(offset);
    const found: WebmBlock[] = [];
    while (found.length < SAMPLE_BLOCKS) {
      const block = yield* blocks.next();
      if (!block) break;
      const index = found.push(block) - 1;
      if (
        index > this.#lead &&
        Math.abs(this.#startOf(found, index) - this.#startOf(found)) > this.#codec.grid / 2
      )
        return undefined;
    }
    return found;
  }

  *#probe(offset: number, limit: number): Task<Mark | undefined> {
    this.#reader.position = offset;
    if (!this.#timing || !(yield* findCluster(this.#reader, limit))) return undefined;
    const { first, step } = this.#timing;
    const { decoder, grid } = this.#codec;
    const cluster = this.#reader.position;
    const blocks = yield* this.#sample(cluster);
    if (blocks && blocks.length <= this.#lead) return undefined;
    if (blocks) {
      // Between two packets lie whole steps of the grid, and what they would give as neighbours.
      const phase = decoder.countFrames([first[0].packets[0], blocks[0].packets[0]]);
      const position =
        phase + grid * Math.round((this.#startOf(blocks) - this.#startOf(first) - phase) / grid);
      if (position % step === 0 && Math.abs(position) <= MAX_STATED_COUNT)
        return { offset: cluster, position };
    }
    this.#timing = undefined;
    return undefined;
  }
}

export function* openWebm(reading: Reading): Task<Track> {
  const { reader } = reading;
  const header = yield* readWebmHeader(reader);
  const track = new WebmTrack(reading, header, yield* wait(TRACK_CODECS[header.codec](reading, header)));
  if (reading.measures && reader.seekable) yield* track.measure(reader.size as number);
  return track;
}
