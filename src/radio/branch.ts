import type { Tags } from '../metadata/tags.js';
import type { Context } from './context.js';
import { Feed } from './outputs/feed.js';
import type { Output } from './outputs/output.js';
import { gather, type Player } from './player.js';

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

/** The outputs of one source. */
export class Branch {
  readonly feeds: Feed[] = [];
  readonly #outputs: readonly Output[];
  readonly #context: Context;
  readonly #pause: Tags = {};
  #player: Player | undefined;
  #tags: Tags | undefined;

  constructor(outputs: readonly Output[], context: Context) {
    this.#outputs = outputs;
    this.#context = context;
  }

  get isOver(): boolean {
    return !this.feeds.some(({ isAlive }) => isAlive) || (this.#player as Player).isOver();
  }

  async openSource(): Promise<void> {
    this.#player = await this.#context.open(this.#outputs[0].source);
  }

  async openOutputs(): Promise<void> {
    for (const outputs of groupBy(this.#outputs, ({ encoding }) => JSON.stringify(encoding))) {
      const feed = new Feed();
      this.feeds.push(feed);
      await feed.open(outputs, this.#context);
    }
  }

  /** Moves `count` samples, or as many as there are. Returns the tags of the tracks that started. */
  async play(count: number): Promise<Tags[]> {
    const { run, copies } = this.#context;
    const blocks = await gather(this.#player as Player, count);
    const missing = blocks.reduce((left, { samples }) => left - samples.length, count);
    // A safe source fails only if its file goes away, which must not take the station off the air.
    if (missing > 0 && !this.#outputs[0].source.fallible && !copies && !run.stopper.signal.aborted)
      blocks.push({ samples: new Float32Array(missing), tags: this.#pause });
    for (const feed of this.feeds) await feed.write(blocks);
    return blocks.flatMap(({ tags }) => {
      const isNew = tags !== this.#tags;
      this.#tags = tags;
      return isNew ? [tags] : [];
    });
  }

  skip(): void {
    this.#player?.skip();
  }
}
