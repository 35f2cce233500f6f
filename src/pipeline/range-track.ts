import type { Link } from '../core/demuxer.js';
import { lengthOf } from '../core/demuxer.js';
import type { Range } from '../core/range.js';
import type { Task } from '../core/task.js';
import { slicePlanes } from '../pcm/planes.js';
import { Cursor } from './cursor.js';
import type { Chunk, Track } from './track.js';

/** A part of a track whose links have one rate. Its positions count from the start of the part. */
export class RangeTrack implements Track {
  readonly #source: Cursor;
  readonly #start: number;
  readonly #end: number;
  readonly #links = new WeakMap<Link, Link>();
  #started = false;

  constructor(track: Track, { start, end }: Range) {
    const [{ sampleRate }] = track.links;
    this.#source = new Cursor(track);
    [this.#start, this.#end] = [Math.round(start * sampleRate), Math.round(end * sampleRate)];
  }

  get seekable(): boolean {
    return this.#source.track.seekable;
  }

  /** A link that lies outside the part stays in the list, with a length of 0. */
  get links(): Link[] {
    let position = 0;
    const inside = () => Math.min(Math.max(position, this.#start), this.#end);
    return this.#source.track.links.map((source) => {
      const start = inside();
      position += source.length ?? 0;
      return Object.assign(this.#linkOf(source), {
        length: source.length === undefined ? undefined : inside() - start,
      });
    });
  }

  *next(): Task<Chunk | undefined> {
    if (!this.#started) yield* this.seek(0);
    const chunk = this.#source.position < this.#end ? yield* this.#source.read() : undefined;
    if (!chunk || chunk.start >= this.#end) return undefined;
    const { link, start, planes } = chunk;
    return {
      link: this.#linkOf(link),
      start: start - this.#start,
      planes: slicePlanes(planes, 0, this.#end - start),
    };
  }

  *seek(frame: number): Task<void> {
    const { links, seekable } = this.#source.track;
    yield* this.#source.seek(
      Math.min(this.#start + frame, (seekable && lengthOf(links)) || Number.POSITIVE_INFINITY),
    );
    this.#started = true;
  }

  dispose(): void {
    this.#source.track.dispose();
  }

  #linkOf(source: Link): Link {
    const link = this.#links.get(source) ?? { ...source };
    this.#links.set(source, link);
    return link;
  }
}
