// Writes the pages of one link, which has one main stream, and perhaps a Skeleton and a stream that is known beforehand.

import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { type Bytes, viewOf } from '../../core/bytes.js';
import { encodeSkeleton, type SkeletonTrack } from './skeleton.js';
import { OggStreamWriter } from './stream-writer.js';

export interface PagingOptions {
  /** The stream's serial number. A random one by default. */
  readonly serial?: number;
  /** The most audio that a page or a cluster holds, and so how long a live listener waits for it. 1000 by default. */
  readonly maxPageDelayMs?: number;
  /** Spare bytes after the tags of Opus, so that an editor need not move the audio. 512 by default. */
  readonly tagPadding?: number;
}

/** A stream of few packets, such as lyrics. Each gets a page of its own, and the last ends the stream. */
export interface SideStream {
  readonly track: SkeletonTrack;
  readonly headers: readonly Uint8Array[];
  readonly packets: readonly {
    readonly data: Uint8Array;
    readonly granule: bigint;
    readonly seconds: number;
  }[];
}

export interface OtherStreams {
  /** Adds a Skeleton. */
  readonly skeletonSerial?: number;
  readonly side?: SideStream;
}

/** The main stream of a link. */
export interface MainStream {
  readonly track: SkeletonTrack;
  readonly headers: readonly Uint8Array[];
  /** A page ends when it has so many bytes, or before it would have more samples. */
  readonly pageBytes: number;
  readonly pageFrames: number;
  /** The most samples that a packet may have. Without it, the next packet is expected to be like the last. */
  readonly longestPacket?: number;
}

export function pageFramesOf(maxPageDelayMs: unknown, sampleRate: number): number {
  if (typeof maxPageDelayMs === 'number' && maxPageDelayMs >= 0) return (maxPageDelayMs * sampleRate) / 1000;
  throw wrongArgument('maxPageDelayMs', 'a number from 0 up', maxPageDelayMs);
}

/** The first page of a stream, and the pages of its other headers. */
export function headerPages(writer: OggStreamWriter, [first, ...rest]: readonly Uint8Array[]): Bytes[][] {
  if (first.length >= 255 * 255)
    throw new CodecError('limit', 'The demixing matrix is too large for Ogg, where it has to fit on a page.');
  return [writer.write(first, 0), [...rest.flatMap((packet) => writer.write(packet, 0)), ...writer.flush()]];
}

/** Puts the `headerPages` of a link's streams in order. With a serial number for it, a Skeleton describes them. */
export function startPages(
  streams: Bytes[][][],
  tracks: readonly SkeletonTrack[],
  skeletonSerial?: number,
): Bytes[] {
  let [all, end] = [streams, [] as Bytes[]];
  if (skeletonSerial !== undefined) {
    const writer = new OggStreamWriter({ serial: skeletonSerial, pageBytes: 1 });
    const packets = encodeSkeleton(tracks);
    all = [headerPages(writer, packets.slice(0, -1)), ...streams];
    end = writer.write(packets[packets.length - 1], 0, { last: true });
  }
  return [...all.flatMap(([first]) => first), ...all.flatMap(([, rest]) => rest), ...end];
}

export function granuleOfPage(page: Uint8Array): bigint {
  return viewOf(page).getBigInt64(6, true);
}

export class OggLinkWriter {
  /** The pages of all headers. */
  readonly start: Bytes[];
  /** The most samples on a page. */
  pageFrames: number;
  readonly #writer: OggStreamWriter;
  readonly #pageBytes: number;
  readonly #longestPacket: number | undefined;
  readonly #rate: number;
  /** The side stream's pages that are still to come, last first. */
  readonly #waiting: { pages: Bytes[]; seconds: number }[] = [];
  /** The granule positions at which the open page starts and ends, and its bytes. */
  #pageStart = 0;
  #granule = 0;
  #bytes = 0;

  constructor(
    { track, headers, pageBytes, pageFrames, longestPacket }: MainStream,
    { skeletonSerial, side }: OtherStreams = {},
  ) {
    this.#writer = new OggStreamWriter({ serial: track.serial, pageBytes: 2 ** 16 });
    [this.pageFrames, this.#pageBytes, this.#longestPacket] = [pageFrames, pageBytes, longestPacket];
    this.#rate = track.granuleRate[0] / track.granuleRate[1];
    const streams = [headerPages(this.#writer, headers)];
    if (side) {
      const writer = new OggStreamWriter({ serial: side.track.serial, pageBytes: 1 });
      streams.push(headerPages(writer, side.headers));
      this.#waiting = side.packets
        .map(({ data, granule, seconds }, i) => ({
          pages: writer.write(data, granule, { last: i === side.packets.length - 1 }),
          seconds,
        }))
        .reverse();
    }
    this.start = startPages(streams, side ? [track, side.track] : [track], skeletonSerial);
  }

  /**
   * Takes a packet of `frames` samples, whose audio ends at `granule`. A packet that is trimmed has to be the `last`.
   * The page goes out as soon as another packet would not fit.
   */
  write(data: Uint8Array, granule: number, frames: number, last = false): Bytes[] {
    const pages = this.#isFull(this.#granule + frames) ? this.flush() : [];
    this.#granule = granule;
    this.#bytes += data.length;
    const own = this.#writer.write(data, granule, last ? { last } : undefined);
    if (last) return [...pages, ...this.#withSide(own), ...this.#due(Number.POSITIVE_INFINITY)];
    if (own.length > 0) pages.push(...this.#withSide(own));
    const ends = this.#bytes >= this.#pageBytes || this.#isFull(granule + (this.#longestPacket ?? frames));
    return ends ? [...pages, ...this.flush()] : pages;
  }

  /** Ends the page in progress, if there is one. */
  flush(): Bytes[] {
    // The first packet of Vorbis gives no audio, and a page with it alone would pass for a header.
    if (this.#granule === 0) return [];
    [this.#pageStart, this.#bytes] = [this.#granule, 0];
    return this.#withSide(this.#writer.flush());
  }

  /** Ends a stream none of whose packets was known to be the last. */
  end(): Bytes[] {
    return [...this.#withSide(this.#writer.end(this.#granule)), ...this.#due(Number.POSITIVE_INFINITY)];
  }

  #isFull(end: number): boolean {
    return end - this.#pageStart > this.pageFrames;
  }

  #withSide(pages: Bytes[]): Bytes[] {
    return pages.flatMap((page) => [...this.#due(Number(granuleOfPage(page)) / this.#rate), page]);
  }

  #due(seconds: number): Bytes[] {
    const count = this.#waiting.findLastIndex((next) => next.seconds > seconds) + 1;
    return this.#waiting
      .splice(count)
      .reverse()
      .flatMap(({ pages }) => pages);
  }
}
