// The demuxer of a CAF file whose audio is coded in packets.

import { countFrames } from '../../core/codec.js';
import type { CodedLink, Demuxer, PacketBatch } from '../../core/demuxer.js';
import { type Packet, trimmedAt } from '../../core/packet.js';
import { type Task, wait } from '../../core/task.js';
import { timeOf } from '../../core/warnings.js';
import { chunkFrames } from '../../pcm/planes.js';
import { bitrateOf, type DemuxContext } from '../format.js';
import type { AudioData } from './chunks.js';
import type { Description } from './description.js';
import { isUniform, readTableHeader, TableCursor } from './packet-table.js';

const MAX_BATCH_PACKETS = 256;

export interface PacketFile {
  readonly link: CodedLink;
  readonly description: Description;
  readonly pakt: Uint8Array | undefined;
  readonly data: AudioData;
  /** The decoded samples for each sample that the table counts. */
  readonly scale: number;
  /** Reads the chunks after the audio, if that is still to do. */
  readTrailer(): Task<undefined>;
}

export class CafPacketDemuxer implements Demuxer {
  readonly links: readonly [CodedLink];
  seekable = false;
  readonly #context: DemuxContext;
  readonly #file: PacketFile;
  readonly #delay: number;
  /** The position at which the table cuts the audio off. */
  readonly #end: number = Number.POSITIVE_INFINITY;
  /** The next packet and its position. The cursor is undefined after the end. */
  #cursor: TableCursor | undefined;
  #position: number;
  #afterLoss = false;

  constructor(context: DemuxContext, file: PacketFile) {
    const { link, description, pakt, scale } = file;
    [this.#context, this.#file, this.links] = [context, file, [link]];
    this.#delay = link.stream.config.delay ?? 0;
    [this.#cursor, this.#position] = [this.#cursorAt(0, 0), 0 - this.#delay];
    const { packets = 0, validFrames = 0, primingFrames = 0 } = readTableHeader(pakt) ?? {};
    const all =
      description.packetFrames * packets || this.#cursorAt(Number.POSITIVE_INFINITY, 2 ** 53).position;
    // ffmpeg's count of valid samples is only a guess, which is never below that of the packets.
    if (validFrames > 0 && primingFrames + validFrames < all)
      this.#end = link.length = Math.max(Math.round(scale * (primingFrames + validFrames)) - this.#delay, 0);
  }

  /** Finds the length in a file of `size` bytes that can be read anywhere. The last packet may be shorter than the table says. */
  *findLength(size: number): Task<void> {
    const { reader } = this.#context;
    const { link, data, scale } = this.#file;
    const present = Math.max(Math.min(data.size ?? size, size - data.start), 0);
    const { offset } = this.#cursorAt(Number.POSITIVE_INFINITY, present);
    link.length = 0;
    if (offset === 0) return;
    const last = this.#cursorAt(Number.POSITIVE_INFINITY, offset - 1);
    reader.position = data.start + last.offset;
    const end = Math.round(scale * last.position) + countFrames(link.stream, [yield* reader.peek(last.size)]);
    link.length = Math.max(Math.min(end - this.#delay, this.#end), 0);
    link.bitrate = bitrateOf(offset, link);
  }

  measure(): Task<void> {
    this.seekable = true;
    return wait(undefined);
  }

  *next(): Task<PacketBatch | undefined> {
    const { reader, warn } = this.#context;
    const { link, data: audio, scale } = this.#file;
    const cursor = this.#cursor;
    if (!cursor) return undefined;
    const room = (audio.size ?? Number.POSITIVE_INFINITY) - cursor.offset;
    const start = cursor.offset;
    reader.position = audio.start + start;
    const hasPacket = cursor.size <= room && this.#position < this.#end;
    // A live stream's packets are passed on as they come.
    const bytes = (yield* reader.fill(hasPacket ? cursor.size : 0)).subarray(0, room);
    if (!hasPacket || bytes.length < cursor.size) return yield* this.#finish(cursor);

    const timer = link.stream.createTimer();
    const packets: Packet[] = [];
    const end = Math.min(this.#position + chunkFrames(link.channels), this.#end);
    for (let count = 0; count < MAX_BATCH_PACKETS && this.#position < end; count++, cursor.advance()) {
      if (!(cursor.offset - start + cursor.size <= bytes.length)) break;
      const data = bytes.subarray(cursor.offset - start, cursor.offset - start + cursor.size);
      const [position, duration] = [this.#position, timer(data)];
      if (duration > 0)
        packets.push(trimmedAt({ data, position, duration, afterLoss: this.#afterLoss }, this.#end));
      else if (data.length > 0) warn(`The file is damaged at ${timeOf(position, link.sampleRate)}.`);
      this.#afterLoss = duration === 0;
      this.#position += duration || Math.round(scale * cursor.duration);
    }
    return { link, packets };
  }

  *seek(position: number): Task<void> {
    const { reader } = this.#context;
    const { data, scale, link } = this.#file;
    const target = position > 0 ? (Math.min(position, link.length ?? position) + this.#delay) / scale : 0;
    const cursor = this.#cursorAt(target, target > 0 ? 2 ** 53 : 0);
    reader.position = data.start + cursor.offset;
    // A source that cannot go back says so here.
    yield* reader.peek(1);
    [this.#cursor, this.#afterLoss] = [cursor, false];
    this.#position = Math.round(scale * cursor.position) - this.#delay;
  }

  #cursorAt(position: number, offset: number): TableCursor {
    const cursor = new TableCursor(this.#file.description, this.#file.pakt);
    cursor.advanceTo(position, offset);
    return cursor;
  }

  /** Warns of what is wrong with the end of the audio. The reader stands there. */
  *#finish(cursor: TableCursor): Task<PacketBatch> {
    const { reader, warn } = this.#context;
    const { link, data, description, pakt, readTrailer } = this.#file;
    const hasRest = data.size === undefined ? (yield* reader.peek(1)).length > 0 : cursor.offset < data.size;
    const lacksPackets = !isUniform(description) && cursor.index < (readTableHeader(pakt)?.packets ?? 0);
    const samples = `${Math.max(this.#position, 0)} samples`;
    if (this.#position < this.#end && (lacksPackets || hasRest))
      warn(
        cursor.hasPacket || !hasRest
          ? `The file is cut off after ${samples}.`
          : `The file is cut off or damaged: its packet table ends after ${samples}, and the rest was not decoded.`,
      );
    yield* readTrailer();
    this.#cursor = undefined;
    return { link, packets: [], ends: true };
  }
}
