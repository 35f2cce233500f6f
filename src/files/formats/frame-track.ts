// The track of a file of LC3 or LC3plus frames, whichever way they are marked off.

import { CodecError, messageOf } from '../../../bindings/error.js';
import { chunkFrames, newPlanes, slicePlanes } from '../../codecs/pcm/planes.js';
import type { ByteReader } from '../../containers/byte-reader.js';
import { type Frame, type Framing, peekRecordBytes, readFrame } from '../../containers/framing.js';
import type { Lc3Header } from '../../containers/lc3-file.js';
import { emptyMetadata } from '../../containers/metadata.js';
import { usualMask } from '../../containers/speakers.js';
import type { Task } from '../../containers/task.js';
import type { Warn } from '../../containers/warnings.js';
import type { Reading } from '../format.js';
import type { Chunk, Link, Track } from '../track.js';

/** The post-filter's echo of a wrong start has died away after this long. */
const PRE_ROLL_MS = 400;

export interface FrameDecoder {
  readonly channels: number;
  readonly frameSize: number;
  readonly delay: number;
  readonly concealed: boolean;
  readonly partlyConcealed?: boolean;
  decodeInto(
    packet: Uint8Array | null,
    planes: Float32Array[],
    options?: { redundant?: boolean; stride?: number },
  ): number;
  reset(): void;
  dispose(): void;
}

export interface FrameFile extends Pick<Link, 'format' | 'codec' | 'details'> {
  readonly header: Lc3Header;
  readonly framing: Framing;
  /** The rate that the decoder gives. */
  readonly sampleRate: number;
}

/** What a header says is wrong data, not a wrong argument. */
export function fromHeader<T>(create: () => T): T {
  try {
    return create();
  } catch (cause) {
    if (!(cause instanceof CodecError && cause.code === 'invalid-argument')) throw cause;
    throw new CodecError('invalid-data', `The header of this LC3 file is damaged: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** A packet of an impossible size is concealed too. */
export function decodeFrame(decoder: FrameDecoder, frame: Frame, planes: Float32Array[]): void {
  try {
    decoder.decodeInto(frame.packet, planes, frame.redundant ? { redundant: true } : undefined);
  } catch (error) {
    if (!(error instanceof CodecError && error.code === 'invalid-data')) throw error;
    decoder.decodeInto(null, planes);
  }
}

/** Whether more follows than the two packets that may flush an encoder. */
function* goesOn(reader: ByteReader, framing: Framing): Task<boolean> {
  const padding = 2 * ((yield* peekRecordBytes(reader, framing)) || framing.prefixBytes);
  return (yield* reader.peek(padding + 1)).length > padding;
}

class FrameTrack implements Track {
  readonly links: readonly [Link];
  readonly seekable: boolean;
  readonly #reader: ByteReader;
  readonly #warn: Warn;
  readonly #decoder: FrameDecoder;
  readonly #framing: Framing;
  readonly #dataStart: number;
  /** Infinite in a live stream, whose header cannot know it. */
  readonly #length: number;
  /** The bytes from one packet to the next, if the file's size says that all are equal. */
  readonly #spacing: number | undefined;
  #packet = 0;
  #ended = false;

  constructor({ reader, warn }: Reading, file: FrameFile, firstRecord: number, decoder: FrameDecoder) {
    const { header, framing, sampleRate, format, codec, details } = file;
    const { channels, frameDurationMs, highResolution } = header;
    const firstBytes = framing.packetBytes(firstRecord);
    this.#decoder = decoder;
    this.#framing = framing;
    this.#reader = reader;
    this.#warn = warn;
    this.#dataStart = reader.position;
    this.#length = Math.floor((header.length * sampleRate) / header.sampleRate);
    const known = Number.isFinite(this.#length);
    this.seekable = reader.seekable && known;
    const { frameSize, delay } = this.#decoder;
    const packets = ((reader.size ?? 0) - reader.position) / firstRecord;
    const expected = [0, delay].map((extra) => Math.ceil((this.#length + extra) / frameSize));
    this.#spacing = expected.includes(packets) ? firstRecord : undefined;
    this.links = [
      {
        format,
        codec,
        sampleRate,
        channels,
        channelMask: usualMask(channels),
        length: known ? this.#length : undefined,
        bits: highResolution ? 24 : 16,
        bitrate:
          firstBytes > 0 ? Math.ceil((8 * firstBytes * sampleRate) / frameSize) : header.bitrate || undefined,
        details: { frameDurationMs, highResolution, ...details },
        metadata: emptyMetadata(),
      },
    ];
  }

  get #position(): number {
    return this.#packet * this.#decoder.frameSize - this.#decoder.delay;
  }

  *next(): Task<Chunk | undefined> {
    const { frameSize, channels, delay } = this.#decoder;
    const start = this.#position;
    if (this.#ended) return undefined;
    if (start >= this.#length) return yield* this.#end();
    const most = Math.ceil(Math.min(chunkFrames(channels), this.#length - start) / frameSize);
    const planes = newPlanes(channels, most * frameSize);
    let count = 0;
    // A live stream's packets are passed on as they come.
    for (; count < most && (count === 0 || this.#reader.buffered.length > 0); count++, this.#packet++) {
      const frame = yield* readFrame(this.#reader, this.#framing);
      if (!frame) break;
      this.#decode(frame, slicePlanes(planes, count * frameSize, (count + 1) * frameSize));
    }
    const chunk = (frames: number) => ({
      link: this.links[0],
      start,
      planes: slicePlanes(planes, 0, frames),
    });
    if (count > 0) return chunk(Math.min(count * frameSize, this.#length - start));
    this.#ended = true;
    if (this.#length === Number.POSITIVE_INFINITY) {
      if (this.#reader.buffered.length > 0) this.#warn('The stream ends within a packet.');
      return undefined;
    }
    // ETSI's encoder does not flush its delay, and its decoder fills that with silence.
    if (this.#length - start <= delay && this.#reader.buffered.length === 0)
      return chunk(this.#length - start);
    this.#warn(`The file is cut off: it holds ${Math.max(start, 0)} of its ${this.#length} samples.`);
    return undefined;
  }

  *seek(frame: number): Task<void> {
    const reader = this.#reader;
    const { frameSize } = this.#decoder;
    const target = Math.max(
      Math.floor((frame - (PRE_ROLL_MS * this.links[0].sampleRate) / 1000) / frameSize),
      0,
    );
    this.#decoder.reset();
    this.#ended = false;
    if (this.#spacing && target > 0) {
      reader.position = this.#dataStart + target * this.#spacing;
      this.#packet = target;
      if ((yield* peekRecordBytes(reader, this.#framing)) === this.#spacing) return;
    }
    if (target < this.#packet || this.#spacing) [reader.position, this.#packet] = [this.#dataStart, 0];
    while (this.#packet < target && (yield* readFrame(reader, this.#framing))) this.#packet++;
  }

  dispose(): void {
    this.#decoder.dispose();
  }

  #decode(frame: Frame, planes: Float32Array[]): void {
    const decoder = this.#decoder;
    decodeFrame(decoder, frame, planes);
    if (!decoder.concealed && !decoder.partlyConcealed) return;
    const second = Math.floor(Math.max(this.#position, 0) / this.links[0].sampleRate);
    this.#warn(`Damaged or lost frames were concealed, between ${second} and ${second + 1} s.`);
  }

  *#end(): Task<undefined> {
    this.#ended = true;
    if (yield* goesOn(this.#reader, this.#framing)) {
      this.#warn(
        `The file goes on after the ${this.#length} samples that its header counts. The rest was not decoded.`,
      );
    }
    return undefined;
  }
}

/** The reader stands at the first frame. A length of 0 is taken as unknown if audio follows. */
export function* openFrames(
  reading: Reading,
  file: FrameFile,
  createDecoder: () => FrameDecoder,
): Task<Track> {
  const { header, framing } = file;
  const live = header.length === 0 && (yield* goesOn(reading.reader, framing));
  const firstRecord = (yield* peekRecordBytes(reading.reader, framing)) || framing.prefixBytes;
  return new FrameTrack(
    reading,
    live ? { ...file, header: { ...header, length: Number.POSITIVE_INFINITY } } : file,
    firstRecord,
    createDecoder(),
  );
}
