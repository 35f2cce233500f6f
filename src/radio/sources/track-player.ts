// Plays entries one after another. The next one is opened while the one before it plays.

import { messageOf } from '../../../bindings/error.js';
import { shownAs } from '../../playlist/load.js';
import type { PlaylistEntry } from '../../playlist/model.js';
import type { Block } from '../blocks.js';
import type { Context } from '../context.js';
import type { FfmpegSettings } from '../ffmpeg.js';
import type { Player } from '../player.js';
import { Prefetch } from './prefetch.js';
import { decodeEntry } from './track.js';

/** Where the entries come from. */
export interface Supply {
  /** The same object until `advance`, unless the list changes. */
  peek(): PlaylistEntry | undefined;
  advance(): void;
  /** How many entries may fail in a row before all have. */
  readonly size: number;
  isOver(): boolean;
}

interface Track {
  readonly entry: PlaylistEntry;
  readonly audio: Prefetch;
}

const [AHEAD_SECONDS, START_SECONDS, REST_SECONDS] = [8, 2, 5];
/** How long a track may hold up a station in real time, and how long at the station's start. */
const [PATIENCE_MS, FIRST_PATIENCE_MS] = [1000, 5000];

export class TrackPlayer implements Player {
  /** Why the last entry that was given up failed. */
  failure: unknown;
  readonly #supply: Supply;
  readonly #context: Context;
  readonly #ffmpeg: FfmpegSettings | undefined;
  readonly #open = new Set<Prefetch>();
  #current: Track | undefined;
  #next: Track | undefined;
  /** The current track ran dry, and waits until it has enough again. */
  #isStalled = false;
  #failures = 0;
  #restsUntil = 0;
  /** Until when the search for the next track is waited for. */
  #deadline: number | undefined;

  constructor(supply: Supply, context: Context, ffmpeg?: FfmpegSettings) {
    this.#supply = supply;
    this.#context = context;
    this.#ffmpeg = ffmpeg;
    const { run } = context;
    run.onTick.push(() => this.#prepare());
    run.stopper.signal.addEventListener('abort', () => {
      for (const audio of this.#open) audio.close();
    });
    run.onClose.push(() => Promise.all(Array.from(this.#open, ({ closed }) => closed)));
  }

  async ready(): Promise<boolean> {
    const enough = this.#context.lengthOf(START_SECONDS);
    if (this.#current) {
      this.#isStalled &&= !(await this.#current.audio.has(enough, 0));
      return !this.#isStalled;
    }
    for (let next = this.#prepare(); next; next = this.#prepare()) {
      this.#deadline ??= this.#patience();
      if (!(await next.audio.has(enough, this.#deadline))) return false;
      if (!next.audio.queue.isEmpty && next === this.#next) return true;
    }
    return false;
  }

  async read(count: number): Promise<Block | null> {
    if (!(await this.ready())) return null;
    const { entry, audio } = this.#current ?? this.#start();
    this.#isStalled = !(await audio.has(1, this.#patience()));
    const block = audio.queue.take(count);
    audio.refill();
    if (block) return block;
    const name = shownAs(entry.location);
    if (this.#isStalled) this.#context.log('warning', `${name} has stalled.`);
    else this.#current = undefined;
    if (audio.error) this.#context.log('warning', `${name} ends early. ${messageOf(audio.error)}`);
    return null;
  }

  skip(): void {
    this.#current?.audio.close();
    this.#current?.audio.queue.clear();
  }

  isOver(): boolean {
    return !this.#current && this.#supply.isOver();
  }

  /** Tries at once, as the list has changed. */
  wake(): void {
    this.#restsUntil = this.#failures = 0;
  }

  #patience(): number {
    const { setting, run } = this.#context;
    return setting.realTime
      ? performance.now() + (run.seconds > 0 ? PATIENCE_MS : FIRST_PATIENCE_MS)
      : Infinity;
  }

  #start(): Track {
    const track = this.#next as Track;
    [this.#current, this.#next, this.#deadline, this.#failures] = [track, undefined, undefined, 0];
    this.#supply.advance();
    this.#prepare();
    return track;
  }

  #prepare(): Track | undefined {
    const context = this.#context;
    if (context.run.stopper.signal.aborted) return undefined;
    if (this.#next && this.#next.entry !== this.#supply.peek()) {
      this.#next.audio.close();
      this.#next = undefined;
    }
    if (this.#next?.audio.isDone && this.#next.audio.queue.isEmpty) this.#giveUp(this.#next);
    const entry = this.#supply.peek();
    if (!entry) this.#deadline = undefined;
    if (this.#next || !entry || context.run.seconds < this.#restsUntil) return this.#next;
    const audio = new Prefetch(context.lengthOf(AHEAD_SECONDS), (fetching) =>
      decodeEntry(entry, context, fetching, this.#ffmpeg),
    );
    this.#open.add(audio);
    void audio.closed.then(() => this.#open.delete(audio));
    this.#next = { entry, audio };
    return this.#next;
  }

  #giveUp({ entry, audio }: Track): void {
    this.failure = audio.error;
    this.#context.log(
      'warning',
      `Skipping ${shownAs(entry.location)}. ${audio.error ? messageOf(audio.error) : 'It has no audio.'}`,
    );
    this.#next = undefined;
    this.#supply.advance();
    if (++this.#failures < this.#supply.size) return;
    // The rests grow, so that a list which stays bad does not fill the log.
    this.#restsUntil =
      this.#context.run.seconds + REST_SECONDS * Math.min(this.#failures / this.#supply.size, 12);
    if (this.#failures % this.#supply.size !== 0) this.#restsUntil = 0;
  }
}
