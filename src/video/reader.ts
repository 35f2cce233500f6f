/// <reference lib="esnext.disposable" preserve="true" />

import { checkBoolean, checkInteger, checkNumber } from '../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import type { TheoraFrame } from '../codecs/theora/frame.js';
import { readTheoraComments, secondsOf, type TheoraInfo } from '../codecs/theora/head.js';
import { CallQueue, CLOSED } from '../core/call-queue.js';
import { type Abortable, createPacer } from '../core/pacer.js';
import { rangeOf } from '../core/range.js';
import { Resumable, run, type Task } from '../core/task.js';
import { warnInto } from '../core/warnings.js';
import { ByteReader } from '../io/byte-reader.js';
import { type AudioSource, type PathOpener, toByteSource } from '../io/sources/index.js';
import type { Tags } from '../metadata/tags.js';
import type { VideoLink } from './link.js';
import { framesOf, shownAt } from './range.js';
import { openVideoTrack, type TimedFrame, type VideoTrack } from './track.js';

export interface VideoOptions extends Abortable {
  /** Refuses a video with more pixels in a coded frame. */
  readonly maxPixels?: number;
  /** Refuses a video that is longer. A stated length is refused at once, and an unstated one when it is reached. */
  readonly maxDurationSeconds?: number;
  /** Reading starts with the frame that is shown at this time. Positions and times then count from that frame. */
  readonly startSeconds?: number;
  /** Reading ends before the first frame from this time on, counted from the start of the file. */
  readonly endSeconds?: number;
  /** Which Theora stream to read, if there are several. 0 by default. */
  readonly track?: number;
  /** Off, frames are the whole coded ones, and not just the picture. */
  readonly crop?: boolean;
}

export interface VideoLinkInfo extends TheoraInfo {
  /** In frames. Unknown in a stream, until its end. */
  readonly length: number | undefined;
  readonly durationSeconds: number | undefined;
  readonly vendor: string;
  readonly tags: Tags;
}

/** The format and the tags of the first link, and the length of all. */
export interface VideoInfo extends VideoLinkInfo {
  /** Those of a chain that have video. In a stream, the list grows as they are reached. */
  readonly links: readonly VideoLinkInfo[];
}

function linkInfo({ info, headers }: VideoLink, length: number | undefined): VideoLinkInfo {
  return {
    ...info,
    length,
    durationSeconds: length && secondsOf(info, length),
    ...readTheoraComments(headers[1]),
  };
}

function total(values: readonly (number | undefined)[]): number | undefined {
  return values.includes(undefined) ? undefined : (values as number[]).reduce((sum, value) => sum + value);
}

/** An open video. Positions count frames. Calls take effect in order. */
export class VideoReader {
  /** Damage that was played through so far. */
  readonly warnings: readonly string[];
  readonly #track: VideoTrack;
  readonly #source: ByteReader;
  readonly #calls: CallQueue;
  readonly #next = new Resumable<TimedFrame | undefined>();

  /** @internal */
  constructor(track: VideoTrack, source: ByteReader, warnings: readonly string[], signal?: AbortSignal) {
    this.warnings = warnings;
    this.#track = track;
    this.#source = source;
    this.#calls = new CallQueue(CLOSED, signal, () => void this.close());
  }

  get info(): VideoInfo {
    const { first, end } = this.#frames;
    let position = 0;
    const inside = () => Math.min(Math.max(position, first.position), end);
    const links = this.#track.links.map((link) => {
      const start = inside();
      position += link.length ?? 0;
      return linkInfo(link, link.length === undefined ? undefined : inside() - start);
    });
    const [length, durationSeconds] = [
      total(links.map((link) => link.length)),
      total(links.map((link) => link.durationSeconds)),
    ];
    return { ...links[0], length, durationSeconds, links };
  }

  /** Whether a seek jumps. If not, it decodes its way forward, and a stream cannot go back. */
  get seekable(): boolean {
    return this.#track.seekable;
  }

  /** That of the next frame. */
  get position(): number {
    const { first, end } = this.#frames;
    return Math.max(Math.min(this.#track.position, end) - first.position, 0);
  }

  /** The position of the frame that is shown at a time. */
  positionAt(seconds: number): number {
    const { first } = this.#frames;
    return (
      shownAt(this.#track.links, first.seconds + checkNumber('The time', seconds, 0, 2 ** 32)).position -
      first.position
    );
  }

  /** A position beyond the end means the end. */
  seek(position: number): Promise<void> {
    return this.#calls.add(() => {
      checkInteger('The position', position, 0, Number.MAX_SAFE_INTEGER);
      const { seekable, links } = this.#track;
      const end = seekable ? total(links.map(({ length }) => length)) : undefined;
      this.#next.clear();
      const target = this.#frames.first.position + position;
      return this.#track.seek(Math.min(target, end ?? target));
    });
  }

  /** Null at the end. Given an earlier frame that is no longer needed, it writes over that one's planes. */
  async read(reused?: TheoraFrame): Promise<TimedFrame | null> {
    return (await this.#calls.add(() => this.#next.run(() => this.#read(reused)))) ?? null;
  }

  /** Reads from the position on. Leaving the loop leaves the reader open. */
  async *[Symbol.asyncIterator](): AsyncIterator<TimedFrame> {
    for (let frame = await this.read(); frame; frame = await this.read()) yield frame;
  }

  /** Frees the decoder and closes the source, even while a read waits for it. A second call does nothing. */
  async close(): Promise<void> {
    if (this.#calls.close(() => this.#track.dispose())) await run(this.#source.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  get #frames(): ReturnType<typeof framesOf> {
    return framesOf(this.#track.links, this.#track.range);
  }

  *#read(reused: TheoraFrame | undefined): Task<TimedFrame | undefined> {
    const track = this.#track;
    if (track.seekable && this.#frames.first.position > track.position)
      yield* track.seek(this.#frames.first.position);
    while (track.position < this.#frames.end || !track.seekable) {
      const frame = yield* track.next(reused);
      const { first, end } = this.#frames;
      if (!frame || frame.position >= end) break;
      if (frame.position >= first.position)
        return {
          ...frame,
          position: frame.position - first.position,
          timeSeconds: frame.timeSeconds - first.seconds,
        };
    }
    return undefined;
  }
}

/** @internal */
export async function openVideoFrom(
  source: AudioSource,
  options: VideoOptions,
  openPath?: PathOpener,
): Promise<VideoReader> {
  options = watchOptions(options, ['track', 'crop', 'signal']);
  const { signal, maxPixels, maxDurationSeconds } = options;
  const range = rangeOf(options);
  const track = checkInteger('track', options.track ?? 0, 0, 1023);
  const crop = checkBoolean('crop', options.crop ?? true);
  const pace = createPacer({ signal });
  const reader = new ByteReader(await toByteSource(source, openPath, signal), pace);
  const warnings: string[] = [];
  warnOfUnread(options, warnInto(warnings));
  try {
    const video = await run(
      openVideoTrack({
        reader,
        track,
        crop,
        pace,
        limits: { maxPixels, maxDurationSeconds },
        range,
        warn: warnInto(warnings),
      }),
      signal,
    );
    return new VideoReader(video, reader, warnings, signal);
  } catch (error) {
    await run(reader.close());
    throw error;
  }
}
