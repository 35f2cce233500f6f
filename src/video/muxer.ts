// Puts the packets of a video and the pages of its sound into one Ogg file, in the order of their times.

import type { TheoraPacket } from '../codecs/theora/encoder.js';
import { placeOf, secondsOf, type TheoraInfo } from '../codecs/theora/head.js';
import { concat } from '../core/bytes.js';
import { type Task, wait } from '../core/task.js';
import { granuleOfPage, headerPages, startPages } from '../formats/ogg/link-writer.js';
import type { SkeletonTrack } from '../formats/ogg/skeleton.js';
import { OggStreamWriter } from '../formats/ogg/stream-writer.js';
import type { Sink } from '../io/sink.js';
import type { Soundtrack } from './soundtrack.js';

/** The longest that a frame waits for its page to fill. */
const PAGE_SECONDS = 0.5;

export class VideoMuxer {
  readonly #info: TheoraInfo;
  readonly #sink: Sink;
  readonly #sound: Soundtrack | undefined;
  readonly #writer: OggStreamWriter;
  /** The last packet waits, as it may turn out to end the stream. */
  #held: TheoraPacket | undefined;
  /** The time of the last page that was written. */
  #seconds = 0;

  constructor(info: TheoraInfo, serial: number, sink: Sink, sound: Soundtrack | undefined) {
    this.#info = info;
    this.#sink = sink;
    this.#sound = sound;
    this.#writer = new OggStreamWriter({ serial });
  }

  *start(headers: readonly Uint8Array[], skeletonSerial: number | undefined): Task<void> {
    const { frameRate, granuleShift } = this.#info;
    const fields = { 'Content-Type': 'video/theora' };
    const tracks: SkeletonTrack[] = [
      { serial: this.#writer.serial, headerPackets: 3, granuleRate: frameRate, granuleShift, fields },
    ];
    const streams = [headerPages(this.#writer, headers)];
    if (this.#sound) {
      tracks.push(this.#sound.description);
      streams.push(this.#sound.headerPages);
    }
    yield* wait(this.#sink.write(concat(startPages(streams, tracks, skeletonSerial))));
  }

  *add(packet: TheoraPacket): Task<void> {
    const held = this.#held;
    this.#held = packet;
    if (held) yield* this.#write(held, false, packet.keyFrame);
  }

  *end(): Task<void> {
    if (this.#held) yield* this.#write(this.#held, true, true);
    yield* this.#writeSound(Number.POSITIVE_INFINITY);
  }

  /** A key frame has its pages to itself, so that a seek finds it by a granule position. */
  *#write({ data, granule, keyFrame }: TheoraPacket, last: boolean, beforeKey: boolean): Task<void> {
    const pages = this.#writer.write(data, granule, { last });
    if (keyFrame || beforeKey || this.#timeOf(granule) - this.#seconds >= PAGE_SECONDS)
      pages.push(...this.#writer.flush());
    for (const page of pages) {
      const stated = granuleOfPage(page);
      this.#seconds = this.#timeOf(stated < 0n ? granule : stated);
      yield* this.#writeSound(this.#seconds);
      yield* wait(this.#sink.write(page));
    }
  }

  /** When a frame stops being shown. */
  #timeOf(granule: bigint): number {
    return secondsOf(this.#info, placeOf(this.#info, granule).frame + 1);
  }

  *#writeSound(seconds: number): Task<void> {
    const sound = this.#sound;
    for (
      let page = sound && (yield* sound.pageBy(seconds));
      sound && page;
      page = yield* sound.pageBy(seconds)
    )
      yield* wait(this.#sink.write(page));
  }
}
