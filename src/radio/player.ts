// A source that a station has opened.

import type { Block } from './blocks.js';

export interface Player {
  /** Whether it is within a track, or could start one. */
  ready(): boolean | Promise<boolean>;
  /** At most `count` samples, which are whole frames. Null ends a track, and is all that comes while it is not ready. */
  read(count: number): Block | null | Promise<Block | null>;
  /** Ends the track. */
  skip(): void;
  /** It will never be ready again. */
  isOver(): boolean;
}

/** Reads on from track to track, until there are `count` samples or no more. */
export async function gather(player: Player, count: number): Promise<Block[]> {
  const blocks: Block[] = [];
  for (let left = count; left > 0 && (await player.ready()); ) {
    const block = await player.read(left);
    if (block) blocks.push(block);
    left -= block?.samples.length ?? 0;
  }
  return blocks;
}
