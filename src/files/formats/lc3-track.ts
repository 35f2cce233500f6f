import { CodecError, messageOf } from '../../../bindings/error.js';
import { Lc3Config } from '../../codecs/lc3/config.js';
import { Lc3Decoder } from '../../codecs/lc3/decoder.js';
import { chunkFrames, newPlanes, slicePlanes } from '../../codecs/pcm/planes.js';
import type { ByteReader } from '../../containers/byte-reader.js';
import { readUint } from '../../containers/bytes.js';
import { type Lc3Header, readLc3Header, readLc3Packet } from '../../containers/lc3-file.js';
import { emptyMetadata } from '../../containers/metadata.js';
import { usualMask } from '../../containers/speakers.js';
import type { Task } from '../../containers/task.js';
import type { Warn } from '../../containers/warnings.js';
import type { Reading } from '../format.js';
import type { Chunk, Link, Track } from '../track.js';

/** The post-filter's echo of a wrong start has died away after this long. */
const PRE_ROLL_MS = 400;

function configOf(header: Lc3Header): Lc3Config {
  const { sampleRate, channels, frameDurationMs, highResolution } = header;
  const extension = header.protected
    ? 'error protection'
    : (frameDurationMs === 1.25 || (frameDurationMs === 7.5 && highResolution)) &&
      `frames of ${frameDurationMs} ms`;
  if (extension)
    throw new CodecError(
      'unsupported',
      `This is an LC3plus file with ${extension}, which Timbrel does not decode.`,
    );
  try {
    return new Lc3Config({ sampleRate, channels, frameDurationMs, highResolution });
  } catch (cause) {
    throw new CodecError('invalid-data', `The header of this LC3 file is damaged: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** Whether more follows than the two packets that may flush an encoder. */
function* goesOn(reader: ByteReader): Task<boolean> {
  const padding = 2 * (2 + (readUint(yield* reader.peek(2), 0, 2, true) || 0));
  return (yield* reader.peek(padding + 1)).length > padding;
}

class Lc3Track implements Track {
  readonly links: readonly [Link];
  readonly seekable: boolean;
  readonly #reader: ByteReader;
  readonly #warn: Warn;
  readonly #decoder: Lc3Decoder;
  readonly #dataStart: number;
  /** Infinite in a live stream, whose header cannot know it. */
  readonly #length: number;
  /** The bytes from one packet to the next, if the file's size says that all are equal. */
  readonly #spacing: number | undefined;
  #packet = 0;
  #ended = false;

  constructor({ reader, warn }: Reading, header: Lc3Header, firstBytes: number, pcmSampleRate: number) {
    const { sampleRate, channels, frameDurationMs, highResolution } = configOf(header);
    this.#decoder = new Lc3Decoder({ sampleRate, channels, frameDurationMs, highResolution, pcmSampleRate });
    this.#reader = reader;
    this.#warn = warn;
    this.#dataStart = reader.position;
    this.#length = Math.floor((header.length * pcmSampleRate) / sampleRate);
    const known = Number.isFinite(this.#length);
    this.seekable = reader.seekable && known;
    const { frameSize, delay } = this.#decoder;
    const packets = ((reader.size ?? 0) - reader.position) / (2 + firstBytes);
    const expected = [0, delay].map((extra) => Math.ceil((this.#length + extra) / frameSize));
    this.#spacing = expected.includes(packets) ? 2 + firstBytes : undefined;
    this.links = [
      {
        format: 'lc3',
        codec: 'lc3',
        sampleRate: pcmSampleRate,
        channels,
        channelMask: usualMask(channels),
        length: known ? this.#length : undefined,
        bits: highResolution ? 24 : 16,
        bitrate: firstBytes > 0 ? Math.ceil((8 * firstBytes * pcmSampleRate) / frameSize) : header.bitrate,
        details: { frameDurationMs, highResolution },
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
      const packet = yield* readLc3Packet(this.#reader);
      if (!packet) break;
      this.#decode(packet, slicePlanes(planes, count * frameSize, (count + 1) * frameSize));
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
    const { frameSize, config } = this.#decoder;
    const target = Math.max(Math.floor(frame / frameSize - PRE_ROLL_MS / config.frameDurationMs), 0);
    this.#decoder.reset();
    this.#ended = false;
    if (this.#spacing && target > 0) {
      reader.position = this.#dataStart + target * this.#spacing;
      this.#packet = target;
      if (readUint(yield* reader.peek(2), 0, 2, true) === this.#spacing - 2) return;
    }
    if (target < this.#packet || this.#spacing) [reader.position, this.#packet] = [this.#dataStart, 0];
    while (this.#packet < target && (yield* readLc3Packet(reader))) this.#packet++;
  }

  dispose(): void {
    this.#decoder.dispose();
  }

  #decode(packet: Uint8Array, planes: Float32Array[]): void {
    const decoder = this.#decoder;
    try {
      decoder.decodeInto(packet, planes);
    } catch (error) {
      if (!(error instanceof CodecError && error.code === 'invalid-data')) throw error;
      decoder.decodeInto(null, planes);
    }
    if (!decoder.concealed) return;
    const second = Math.floor(Math.max(this.#position, 0) / decoder.config.pcmSampleRate);
    this.#warn(`Damaged or lost frames were concealed, between ${second} and ${second + 1} s.`);
  }

  *#end(): Task<undefined> {
    this.#ended = true;
    if (yield* goesOn(this.#reader)) {
      this.#warn(
        `The file goes on after the ${this.#length} samples that its header counts. The rest was not decoded.`,
      );
    }
    return undefined;
  }
}

/** The codec itself gives a higher rate of its own family, as liblc3's decoder does. */
export function* openLc3(reading: Reading): Task<Track> {
  const stated = yield* readLc3Header(reading.reader);
  const live = stated.length === 0 && (yield* goesOn(reading.reader));
  const header = live ? { ...stated, length: Number.POSITIVE_INFINITY } : stated;
  const firstBytes = readUint(yield* reading.reader.peek(2), 0, 2, true) || 0;
  const wanted = reading.options.sampleRate ?? 0;
  const direct = configOf(header).pcmSampleRates.includes(wanted);
  return new Lc3Track(reading, header, firstBytes, direct ? wanted : header.sampleRate);
}
