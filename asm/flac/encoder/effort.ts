// How hard the encoder searches at each compression level.

import { Bytes } from '../../memory/views';

@unmanaged
export class Effort {
  /** The highest order of a predictor that is fitted to the block. The fixed ones are always tried too. */
  maxOrder: u8;
  maxPartitionOrder: u8;
  /** Predictors are also fitted to the halves of the block if this is 2, and to its thirds as well if it is 3. */
  maxParts: u8;
  /** Whether the coupling of stereo is chosen by real residuals, and not by estimates. */
  triesCouplings: bool;
}

// biome-ignore format: a table
const LEVELS = memory.data<u8>([
  3, 5, 1, 0,
  4, 5, 1, 0,
  5, 5, 1, 0,
  6, 5, 1, 0,
  8, 5, 1, 0,
  9, 6, 1, 0,
  9, 6, 2, 1,
  12, 6, 2, 1,
  12, 6, 3, 1,
]);

export function effortAt(level: i32): Effort {
  return changetype<Effort>(changetype<Bytes>(LEVELS).from(4 * level));
}
