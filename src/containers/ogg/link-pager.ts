// The pages of a link that has one main stream, and perhaps a Skeleton and streams that are known beforehand.

import { type Bytes, viewOf } from '../bytes.js';
import { encodeSkeleton, type SkeletonTrack } from './skeleton.js';
import { OggStreamWriter } from './stream-writer.js';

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

export interface Company {
  /** Adds a Skeleton. */
  readonly skeletonSerial?: number;
  readonly side?: SideStream;
}

/** The first page of a stream, and those of its other headers. */
export function headerPages(writer: OggStreamWriter, [first, ...rest]: readonly Uint8Array[]): Bytes[][] {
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

export class LinkPager {
  /** The pages of all headers. */
  readonly start: Bytes[];
  readonly #main: OggStreamWriter;
  readonly #rate: number;
  /** The side stream's pages that are still to come, last first. */
  readonly #waiting: { pages: Bytes[]; seconds: number }[] = [];

  constructor(track: SkeletonTrack, headers: readonly Uint8Array[], { skeletonSerial, side }: Company) {
    this.#main = new OggStreamWriter({ serial: track.serial, pageBytes: 2 ** 16 });
    this.#rate = track.granuleRate[0] / track.granuleRate[1];
    const streams = [headerPages(this.#main, headers)];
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

  /** Takes a packet of the main stream. With `flush`, it ends its page. */
  write(packet: Uint8Array, granule: number, last: boolean, flush: boolean): Bytes[] {
    const own = [...this.#main.write(packet, granule, { last }), ...(flush ? this.#main.flush() : [])];
    const pages = own.flatMap((page) => [
      ...this.#due(Number(viewOf(page).getBigInt64(6, true)) / this.#rate),
      page,
    ]);
    return last ? [...pages, ...this.#due(Number.POSITIVE_INFINITY)] : pages;
  }

  #due(seconds: number): Bytes[] {
    const count = this.#waiting.findLastIndex((next) => next.seconds > seconds) + 1;
    return this.#waiting
      .splice(count)
      .reverse()
      .flatMap(({ pages }) => pages);
  }
}
