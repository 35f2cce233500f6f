// A source only describes audio. A station opens it, which makes a player.

import { wrongArgument } from '../../bindings/error.js';
import type { Block } from './blocks.js';
import type { Context } from './context.js';

export interface Source {
  /** Whether it may have nothing to play at times. */
  readonly fallible: boolean;
  /** @internal The function that made it. */
  readonly kind: string;
  /** @internal */
  readonly inputs?: readonly Source[];
  /** @internal Its audio comes at a pace of its own, so it cannot be read ahead. */
  readonly isLive?: boolean;
  /** @internal It takes the audio of its inputs before that is due. */
  readonly readsAhead?: boolean;
  /** @internal It makes or changes samples, so it cannot copy encoded frames. */
  readonly needsSamples?: boolean;
  /** @internal */
  open(context: Context): Player | Promise<Player>;
}

/** @internal */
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

/** @internal */
export function checkSource(source: Source, name = 'The source'): Source {
  if (typeof source?.open === 'function') return source;
  throw wrongArgument(name, "a source, such as playlist('music')", source);
}

/** @internal */
export function checkSources(sources: readonly Source[]): Source[] {
  if (!Array.isArray(sources) || sources.length === 0)
    throw wrongArgument('The sources', 'an array of one source or more', sources);
  return sources.map((source, i) => checkSource(source, `Source ${i + 1}`));
}

/** @internal Reads on from track to track, until there are `count` samples or no more. */
export async function gather(player: Player, count: number): Promise<Block[]> {
  const blocks: Block[] = [];
  for (let left = count; left > 0 && (await player.ready()); ) {
    const block = await player.read(left);
    if (block) blocks.push(block);
    left -= block?.samples.length ?? 0;
  }
  return blocks;
}
