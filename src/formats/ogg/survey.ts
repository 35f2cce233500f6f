// Lists the streams of an Ogg file. It listens in on another reader, so that a pipe has to be read only once.

import { CodecError } from '../../../bindings/error.js';
import {
  type Fraction,
  placeOf,
  readTheoraComments,
  readTheoraHead,
  secondsOf,
  type TheoraInfo,
} from '../../codecs/theora/head.js';
import { checkLinkCount } from '../../core/limits.js';
import { fromCharCodes } from '../../core/text.js';
import type { ByteSource } from '../../io/byte-reader.js';
import type { Tags } from '../../metadata/tags.js';
import { audioFactsOf, identifyOggStream, streamKind } from './identify.js';
import { OggDemuxer, type OggPacket } from './packets.js';
import { decodeSkeleton } from './skeleton.js';

export interface OggTrackInfo {
  readonly link: number;
  readonly serial: number;
  readonly codec: string;
  readonly kind: 'audio' | 'video' | 'text' | 'other';
  readonly durationSeconds?: number;
  readonly sampleRate?: number;
  readonly channels?: number;
  readonly width?: number;
  readonly height?: number;
  readonly pixelFormat?: string;
  readonly frameRate?: Fraction;
  readonly pixelAspect?: Fraction;
  readonly frames?: number;
  readonly tags?: Tags;
  /** What a Skeleton says of it. */
  readonly fields?: Readonly<Record<string, string>>;
}

interface Stream {
  readonly first: OggPacket;
  readonly codec: string;
  packets: number;
  tags?: Tags;
  fields?: Readonly<Record<string, string>>;
  /** The first position with the packets up to it, and the last position. */
  start?: { readonly granule: bigint; readonly packets: number };
  granule: bigint;
}

/** Headers that are damaged are for the decoders to report. */
function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CodecError) return undefined;
    throw error;
  }
}

function videoFacts(info: TheoraInfo, { start, granule, tags }: Stream): Partial<OggTrackInfo> {
  const { width, height, pixelFormat, frameRate, pixelAspect } = info;
  const frames = start
    ? placeOf(info, granule).frame - placeOf(info, start.granule).frame + start.packets - 3
    : 0;
  return {
    width,
    height,
    pixelFormat,
    frameRate,
    pixelAspect,
    frames,
    durationSeconds: secondsOf(info, frames),
    tags,
  };
}

function describe(stream: Stream): OggTrackInfo {
  const { first, codec, granule, fields } = stream;
  const video = codec === 'theora' && unlessDamaged(() => readTheoraHead(first.data));
  const { sampleRate = 0, channels, preSkip: skipped = 0 } = audioFactsOf(first.data);
  return {
    link: first.link,
    serial: first.serial,
    codec,
    kind: streamKind(first.data),
    ...(video && videoFacts(video, stream)),
    ...(sampleRate > 0 && {
      sampleRate,
      channels,
      durationSeconds: Math.max(Number(granule) - skipped, 0) / sampleRate,
    }),
    ...(fields && { fields }),
  };
}

/** More than the largest page. A file with no page in this many bytes is of another format. */
const JUNK_BYTES = 1 << 17;

export class OggSurvey {
  /** For the other reader. Closing it does nothing. */
  readonly source: ByteSource;
  readonly #file: ByteSource;
  readonly #demuxer = new OggDemuxer();
  readonly #streams = new Map<string, Stream>();
  #heard = 0;
  #start = '';

  constructor(file: ByteSource) {
    this.#file = file;
    this.source = { ...file, read: (offset, length) => this.#read(offset, length), close() {} };
  }

  /** Reads the rest of the file. Gives none if it is of another format. */
  async tracks(): Promise<OggTrackInfo[]> {
    while (this.#listens && (await this.#read(this.#heard, 1 << 18)).length > 0);
    this.#take(this.#demuxer.flush());
    return Array.from(this.#streams.values(), describe);
  }

  async close(): Promise<void> {
    await this.#file.close?.();
  }

  /** Other formats may hold anything, even Ogg pages. */
  get #listens(): boolean {
    return (
      !/^(RIF[FX]|RF64|riff|FORM|fLaC|.E\xdf\xa3)/.test(this.#start) &&
      (this.#streams.size > 0 || this.#heard < JUNK_BYTES)
    );
  }

  async #read(offset: number, length: number): Promise<Uint8Array> {
    // What a stream skips is gone.
    while (this.#file.sequential && this.#listens && this.#heard < offset)
      if ((await this.#read(this.#heard, offset - this.#heard)).length === 0) break;
    const bytes = await this.#file.read(
      offset,
      Math.max(Math.min(length, (this.#file.size ?? 2 ** 53) - offset), 0),
    );
    if (offset === 0) this.#start = fromCharCodes(bytes.subarray(0, 4));
    if (offset > this.#heard || offset + bytes.length <= this.#heard || !this.#listens) return bytes;
    this.#take(this.#demuxer.push(bytes.subarray(this.#heard - offset)));
    this.#heard = offset + bytes.length;
    return bytes;
  }

  #take(packets: readonly OggPacket[]): void {
    for (const packet of packets) {
      const { link, serial, data, granule } = packet;
      if (packet.first) {
        const first = { ...packet, data: data.slice(0, 80) };
        this.#streams.set(`${link} ${serial}`, {
          first,
          codec: identifyOggStream(data) ?? 'unknown',
          packets: 0,
          granule: 0n,
        });
        checkLinkCount(this.#streams.size);
      }
      const stream = this.#streams.get(`${link} ${serial}`);
      if (!stream) continue;
      if (++stream.packets === 2 && stream.codec === 'theora') stream.tags = readTheoraComments(data).tags;
      if (granule >= 0n && stream.packets > 3) stream.start ??= { granule, packets: stream.packets };
      if (granule > 0n) stream.granule = granule;
      for (const bone of (stream.codec === 'skeleton' && unlessDamaged(() => decodeSkeleton([data]))) || []) {
        const described = this.#streams.get(`${link} ${bone.serial}`);
        if (described) described.fields = bone.fields;
      }
    }
  }
}
