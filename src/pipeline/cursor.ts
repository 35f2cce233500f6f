import type { Link } from '../core/demuxer.js';
import { Resumable, type Task } from '../core/task.js';
import { slicePlanes } from '../pcm/planes.js';
import type { Chunk, Track } from './track.js';

/** An exact position in a track. */
export class Cursor {
  readonly track: Track;
  /** The position of the next sample. */
  position = 0;
  /** The link of the samples that were read last. */
  link: Link;
  #chunk: Chunk | undefined;
  readonly #next = new Resumable<Chunk | undefined>();
  /** Whether a seek has failed partway, so that the track stands at an unknown place. */
  #lost = false;

  constructor(track: Track) {
    this.track = track;
    this.link = track.links[0];
  }

  /** The decoded samples from the position on, without moving. Undefined at the end. */
  *peek(): Task<Chunk | undefined> {
    if (this.#lost) yield* this.seek(this.position);
    while (
      !this.#chunk ||
      this.#chunk.start + this.#chunk.planes[0].length <= Math.max(this.position, this.#chunk.start)
    ) {
      this.#chunk = yield* this.#next.run(() => this.track.next());
      if (!this.#chunk) return undefined;
    }
    const { link, start, planes } = this.#chunk;
    if (start < this.position)
      this.#chunk = { link, start: this.position, planes: slicePlanes(planes, this.position - start) };
    return this.#chunk;
  }

  /** At least one and at most `frames` samples of each channel. Undefined at the end. */
  *read(frames = Number.POSITIVE_INFINITY): Task<Chunk | undefined> {
    const chunk = yield* this.peek();
    if (!chunk) return undefined;
    const whole = chunk.planes[0].length <= frames;
    this.link = chunk.link;
    this.position = chunk.start + (whole ? chunk.planes[0].length : frames);
    if (!whole) return { ...chunk, planes: slicePlanes(chunk.planes, 0, frames) };
    this.#chunk = undefined;
    return chunk;
  }

  /** Takes back the samples that were read last, when nothing has been decoded after them. */
  unread(chunk: Chunk): void {
    [this.#chunk, this.position] = [chunk, chunk.start];
  }

  *seek(frame: number): Task<void> {
    const ahead = frame - this.position;
    // Decoding up to a near target costs less than a search and its pre-roll.
    if (this.#lost || ahead < 0 || (this.track.seekable && ahead > this.link.sampleRate / 4)) {
      this.#lost = this.track.seekable;
      yield* this.track.seek(this.track.seekable ? frame : 0);
      this.#next.clear();
      [this.#chunk, this.#lost] = [undefined, false];
    }
    this.position = frame;
  }
}
