// The demuxer of files that are a run of packets of one duration: LC3, LC3plus, G.192 and QCELP.

import { countFrames } from '../../core/codec.js';
import type { CodedLink, Demuxer, PacketBatch } from '../../core/demuxer.js';
import { type Packet, trimmedAt } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import { chunkFrames } from '../../pcm/planes.js';
import { bitrateOf, type DemuxContext } from '../format.js';
import type { DataChunk } from '../pcm/chunks.js';
import { type Frame, type Framing, goesOn, peekRecordBytes, readFrame } from './framing.js';

const NO_DATA = /* @__PURE__ */ new Uint8Array(0);

/** A link whose `length` is known is read up to it. Otherwise all its packets are audio. */
export class FramedDemuxer implements Demuxer {
  readonly links: readonly [CodedLink];
  seekable = false;
  readonly #context: DemuxContext;
  readonly #framing: Framing;
  readonly #dataStart: number;
  readonly #dataEnd: number | undefined;
  readonly #readTrailer: DataChunk['readTrailer'];
  readonly #frameSize: number;
  readonly #delay: number;
  /** The length that the header states, or infinity. */
  readonly #length: number;
  /** The bytes from one packet to the next, if the file's size says that all are equal. */
  #spacing: number | undefined;
  /** The number of the next packet, and where it is. */
  #packet = 0;
  #offset: number;
  #ended = false;
  /** The bytes of the largest record that has been read. */
  #largest = 0;

  /** The reader stands at the first packet. `chunk` holds all packets, in a file that is made of chunks. */
  constructor(context: DemuxContext, link: CodedLink, framing: Framing, chunk?: DataChunk) {
    this.links = [link];
    this.#context = context;
    this.#framing = framing;
    this.#dataStart = this.#offset = context.reader.position;
    this.#dataEnd = chunk?.size === undefined ? undefined : this.#dataStart + chunk.size;
    this.#readTrailer = chunk?.readTrailer;
    this.#frameSize = countFrames(link.stream, [NO_DATA]);
    this.#delay = link.stream.config.delay ?? 0;
    this.#length = link.length ?? Number.POSITIVE_INFINITY;
  }

  /** The packets are counted where no length is stated, and where the file seems too small for its length. */
  *measure(size: number): Task<void> {
    const { reader } = this.#context;
    const [link] = this.links;
    reader.position = this.#dataStart;
    const record = yield* peekRecordBytes(reader, this.#framing);
    const records = (size - this.#dataStart) / record;
    const expected = [0, this.#delay].map((extra) => Math.ceil((this.#length + extra) / this.#frameSize));
    if (expected.includes(records)) this.#spacing = record;
    else if (!(records > expected[1])) {
      let [packets, bytes] = [0, 0];
      for (let frame = yield* this.#read(); frame; frame = yield* this.#read()) {
        packets++;
        bytes += frame.data.length;
      }
      if (packets < expected[0]) link.length = Math.max(packets * this.#frameSize - this.#delay, 0);
      link.bitrate ??= bitrateOf(bytes, link);
    }
    this.seekable = true;
  }

  *next(): Task<PacketBatch | undefined> {
    const { reader } = this.#context;
    const [link] = this.links;
    const packets: Packet[] = [];
    const most = chunkFrames(link.channels) / this.#frameSize;
    if (this.#ended) return undefined;
    reader.position = this.#offset;
    // A live stream's packets are passed on as they come.
    while (
      this.#position < this.#length &&
      packets.length < most &&
      (packets.length === 0 || reader.buffered.length > 0)
    ) {
      const frame = yield* this.#read();
      if (!frame) break;
      const { data, redundant } = frame;
      packets.push(
        trimmedAt({ data, redundant, position: this.#position, duration: this.#frameSize }, this.#length),
      );
      this.#packet++;
    }
    this.#offset = reader.position;
    return { link, packets: packets.length > 0 ? packets : yield* this.#end() };
  }

  *seek(position: number): Task<void> {
    const { reader } = this.#context;
    const target = Math.floor(position / this.#frameSize);
    this.#ended = false;
    if (this.#spacing && target > 0) {
      [this.#packet, this.#offset] = [target, this.#dataStart + target * this.#spacing];
      reader.position = this.#offset;
      if ((yield* peekRecordBytes(reader, this.#framing)) === this.#spacing) return;
    }
    if (target < this.#packet || this.#spacing) [this.#packet, this.#offset] = [0, this.#dataStart];
    reader.position = this.#offset;
    // A source that cannot go back says so here.
    yield* reader.peek(1);
    while (this.#packet < target && (yield* this.#read()))
      [this.#packet, this.#offset] = [this.#packet + 1, reader.position];
  }

  get #position(): number {
    return this.#packet * this.#frameSize - this.#delay;
  }

  *#read(): Task<Frame | undefined> {
    const { reader } = this.#context;
    const [before, end] = [reader.position, this.#dataEnd ?? Number.POSITIVE_INFINITY];
    const frame = before < end ? yield* readFrame(reader, this.#framing) : undefined;
    this.#largest = Math.max(this.#largest, reader.position - before);
    if (reader.position <= end) return frame;
    reader.position = before;
    return undefined;
  }

  /** Warns of what is wrong with the end of the file. */
  *#end(): Task<Packet[]> {
    const { reader, warn } = this.#context;
    const [position, length] = [Math.max(this.#position, 0), this.#length];
    const hasRest =
      this.#dataEnd === undefined ? reader.buffered.length > 0 : reader.position < this.#dataEnd;
    this.#ended = true;
    if (length === Number.POSITIVE_INFINITY) {
      if (hasRest) warn(`The file is cut off after ${position} samples: it ends within a packet.`);
      else if (this.#readTrailer && (yield* this.#readTrailer()) !== undefined)
        warn('A second file follows this one, and was left out.');
    } else if (position >= length) {
      if (yield* goesOn(reader, this.#framing, 2 * this.#largest || undefined))
        warn(
          `The file goes on after the ${length} samples that its header counts. The rest was not decoded.`,
        );
    } else if (length - this.#position <= this.#delay && !hasRest) {
      // ETSI's encoder does not bring out its delay, and its decoder fills that with silence. This marks such a gap.
      return [{ data: NO_DATA, position: length, duration: 0 }];
    } else warn(`The file is cut off: it holds ${position} of its ${length} samples.`);
    return [];
  }
}
