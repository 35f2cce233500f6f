import { BlockQueue } from './blocks.js';
import type { Player } from './player.js';
import type { Run } from './run.js';

/** Gives what one reader takes from a player to the others too. One that does not read for a tick misses that tick. */
export class SharedPlayer {
  readonly #player: Player;
  readonly #taps: { queue: BlockQueue; hasRead: boolean }[] = [];

  constructor(player: Player, run: Run) {
    this.#player = player;
    run.onTick.push(() => {
      for (const tap of this.#taps) {
        if (!tap.hasRead) tap.queue.clear();
        tap.hasRead = false;
      }
    });
  }

  tap(): Player {
    const player = this.#player;
    const own = { queue: new BlockQueue(), hasRead: false };
    this.#taps.push(own);
    return {
      ready: () => !own.queue.isEmpty || player.ready(),
      read: async (count) => {
        own.hasRead = true;
        if (own.queue.isEmpty) {
          const item = await player.read(count);
          for (const { queue } of this.#taps) queue.push(item);
        }
        return own.queue.take(count);
      },
      skip: () => player.skip(),
      isOver: () => own.queue.isEmpty && player.isOver(),
    };
  }
}
