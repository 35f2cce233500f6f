/// <reference lib="esnext.disposable" preserve="true" />

import { checkInteger } from '../../bindings/checks.js';
import { CallQueue, CLOSED } from '../core/call-queue.js';
import type { Link } from '../core/demuxer.js';
import { lengthOf } from '../core/demuxer.js';
import type { Picture } from '../core/metadata.js';
import { run, type Task } from '../core/task.js';
import { type Tags, toTags } from '../metadata/tags.js';
import { joinPlanes, type Planes } from '../pcm/planes.js';
import { Cursor } from './cursor.js';
import { MAX_SAMPLES } from './decode.js';
import { type AudioInfo, audioInfo } from './info.js';
import type { OpenFile } from './open-track.js';
import type { Chunk } from './track.js';

/** A piece of one link. It serves as the audio of `encodeAudio`. */
export interface AudioChunk {
  readonly sampleRate: number;
  /** In WAV order. Full scale is 1. */
  readonly channelData: Float32Array<ArrayBuffer>[];
  readonly channelMask: number;
  /** That of its first sample. */
  readonly position: number;
  /** Which link of a chain it is from, and that link's own tags. */
  readonly link: number;
  readonly tags: Tags;
  readonly pictures: readonly Picture[];
}

/** An open file. Positions count the samples of each channel. Calls take effect in order. */
export class AudioReader {
  /** Damage that was played through so far. */
  readonly warnings: readonly string[];
  readonly #file: OpenFile;
  readonly #cursor: Cursor;
  readonly #calls: CallQueue;
  #current: { link: Link; tags: Tags };

  /** @internal */
  constructor(file: OpenFile, signal?: AbortSignal) {
    this.#calls = new CallQueue(CLOSED, signal, () => void this.close());
    this.warnings = file.warnings;
    this.#file = file;
    this.#cursor = new Cursor(file.track);
    const { link } = this.#cursor;
    this.#current = { link, tags: toTags(link.metadata.tags) };
  }

  get info(): AudioInfo {
    return audioInfo(this.#file.track.links, this.#file.tracks);
  }

  /** Whether a seek jumps. If not, it decodes its way forward, and a stream cannot go back. */
  get seekable(): boolean {
    return this.#file.track.seekable;
  }

  /** That of the next sample. */
  get position(): number {
    return this.#cursor.position;
  }

  /** A position beyond the end means the end. */
  seek(position: number): Promise<void> {
    return this.#calls.add(() => {
      checkInteger('The position', position, 0, Number.MAX_SAFE_INTEGER);
      const { seekable, links } = this.#file.track;
      return this.#cursor.seek(Math.min(position, (seekable ? lengthOf(links) : undefined) ?? position));
    });
  }

  /** Gives `frames` samples of each channel, or fewer where a link ends. By default, as many as are at hand. Null at the end. */
  read(frames?: number): Promise<AudioChunk | null> {
    return this.#calls.add(() => this.#read(frames));
  }

  /** Reads from the position on. Leaving the loop leaves the reader open. */
  async *[Symbol.asyncIterator](): AsyncIterator<AudioChunk> {
    for (let chunk = await this.read(); chunk; chunk = await this.read()) yield chunk;
  }

  /** Frees the decoder and closes the source, even while a read waits for it. A second call does nothing. */
  async close(): Promise<void> {
    if (this.#calls.close(() => this.#file.track.dispose())) await run(this.#file.reader.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  *#read(frames: number | undefined): Task<AudioChunk | null> {
    const cursor = this.#cursor;
    if (frames !== undefined) checkInteger('frames', frames, 1, Number.MAX_SAFE_INTEGER);
    const first = yield* cursor.read(frames);
    if (!first) return null;
    const { link, start } = first;
    const parts: Planes[] = [first.planes];
    const end = start + Math.min(frames ?? 0, Math.floor(MAX_SAMPLES / link.channels));
    while (cursor.position < end) {
      let next: Chunk | undefined;
      try {
        next = yield* cursor.peek();
      } catch (error) {
        cursor.unread({ link, start, planes: joinPlanes(parts, link.channels) });
        throw error;
      }
      if (next?.link !== link || next.start !== cursor.position) break;
      parts.push((yield* cursor.read(end - cursor.position))?.planes ?? []);
    }
    if (link !== this.#current.link) this.#current = { link, tags: toTags(link.metadata.tags) };
    const { sampleRate, channels, channelMask, metadata } = link;
    const { tags } = this.#current;
    // Each array gets a buffer of its own, which the caller may transfer.
    const channelData = joinPlanes(parts, channels);
    return {
      sampleRate,
      channelData,
      channelMask,
      position: start,
      link: link.index,
      tags,
      pictures: metadata.pictures,
    };
  }
}
