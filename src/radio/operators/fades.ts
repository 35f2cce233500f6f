// Fades, which are straight lines in amplitude. The end of a track is found by reading ahead.

import { checkNumber } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { sumRamps } from '../../pcm/ramps.js';
import { type Block, BlockQueue, joinSamples } from '../blocks.js';
import { checkSource } from '../checks.js';
import type { Context, Source } from '../context.js';
import type { Player } from '../player.js';

export interface FadeOptions {
  /** 3 by default. */
  readonly durationSeconds?: number;
}

class FadeIn implements Player {
  readonly #player: Player;
  readonly #length: number;
  #position = 0;

  constructor(player: Player, length: number) {
    this.#player = player;
    this.#length = length;
  }

  ready(): boolean | Promise<boolean> {
    return this.#player.ready();
  }

  async read(count: number): Promise<Block | null> {
    const [start, length] = [this.#position, this.#length];
    const block = await this.#player.read(start < length ? Math.min(count, length - start) : count);
    this.#position = block ? start + block.samples.length : 0;
    return block && start < length
      ? { ...block, samples: sumRamps([block.samples, start / length, this.#position / length]) }
      : block;
  }

  skip(): void {
    this.#player.skip();
  }

  isOver(): boolean {
    return this.#player.isOver();
  }
}

/** Holds the last `length` samples back. With `overlaps`, they fade out under the start of the next track. */
class FadeOut implements Player {
  readonly #player: Player;
  readonly #length: number;
  readonly #frame: number;
  readonly #overlaps: boolean;
  readonly #done = new BlockQueue();
  #held = new BlockQueue();
  /** Whether `held` is the end of its track. */
  #hasEnded = false;

  constructor(player: Player, length: number, frame: number, overlaps: boolean) {
    this.#player = player;
    this.#length = length;
    this.#frame = frame;
    this.#overlaps = overlaps;
  }

  ready(): boolean | Promise<boolean> {
    return !this.#done.isEmpty || !this.#held.isEmpty || this.#player.ready();
  }

  async read(count: number): Promise<Block | null> {
    if (this.#done.isEmpty) {
      this.#hasEnded ||= await this.#fill(this.#held, this.#length + count);
      if (this.#held.length > this.#length)
        return this.#held.take(Math.min(count, this.#held.length - this.#length));
      await this.#endTrack();
    }
    return this.#done.take(count);
  }

  skip(): void {
    if (!this.#hasEnded) this.#player.skip();
  }

  isOver(): boolean {
    return this.#done.isEmpty && this.#held.isEmpty && this.#player.isOver();
  }

  /** Tells whether the track has ended. */
  async #fill(queue: BlockQueue, length: number): Promise<boolean> {
    while (queue.length < length) {
      const block = await this.#player.read(length - queue.length);
      if (!block) return true;
      queue.push(block);
    }
    return false;
  }

  /** An overlap takes half of the next track at most, so that a jingle is still heard. */
  async #endTrack(): Promise<void> {
    const [tail, head] = [this.#held, new BlockQueue()];
    const follows = this.#overlaps && !tail.isEmpty && (await this.#player.ready());
    this.#held = head;
    this.#hasEnded = follows && (await this.#fill(head, 2 * this.#length));
    const overlap = Math.min(tail.length, this.#frame * Math.floor(head.length / this.#frame / 2));
    this.#hasEnded &&= !head.isEmpty;
    if (this.#overlaps) for (const block of tail.takeAll(tail.length - overlap)) this.#done.push(block);
    const [ending, starting] = [tail.takeAll(), head.takeAll(overlap)];
    if (!this.#overlaps && ending.length > 0)
      this.#done.push({ ...ending[0], samples: sumRamps([joinSamples(ending), 1, 0]) });
    this.#done.push(null);
    if (overlap > 0)
      this.#done.push({
        ...starting[0],
        samples: sumRamps([joinSamples(ending), 1, 0], [joinSamples(starting), 0, 1]),
      });
  }
}

function fading(
  kind: string,
  source: Source,
  options: FadeOptions,
  wrap: (player: Player, length: number, context: Context) => Player,
): Source {
  options = watchOptions(options, ['durationSeconds']);
  const seconds = checkNumber('durationSeconds', options.durationSeconds ?? 3, 0, 60);
  warnOfUnread(options);
  return {
    kind,
    inputs: [checkSource(source)],
    fallible: source.fallible,
    needsSamples: true,
    readsAhead: kind !== 'fadeIn',
    open: async (context) => wrap(await context.open(source), context.lengthOf(seconds), context),
  };
}

/** Fades in each track. */
export function fadeIn(source: Source, options: FadeOptions = {}): Source {
  return fading('fadeIn', source, options, (player, length) => new FadeIn(player, length));
}

/** Fades out each track, also one that is skipped. */
export function fadeOut(source: Source, options: FadeOptions = {}): Source {
  return fading(
    'fadeOut',
    source,
    options,
    (player, length, { setting }) => new FadeOut(player, length, setting.channels, false),
  );
}

/** Fades each track into the next. The next one's tags start with the fade. */
export function crossfade(source: Source, options: FadeOptions = {}): Source {
  return fading(
    'crossfade',
    source,
    options,
    (player, length, { setting }) => new FadeOut(player, length, setting.channels, true),
  );
}
