// The quantised spectrum of the frame in work, as magnitudes and signs.

import { Bytes, Ints } from '../memory/views';
import { MAX_FRAME_SIZE, SPECTRUM_BYTES } from './mode';

export const magnitudes = changetype<Ints>(memory.data(SPECTRUM_BYTES, 16));
/** 1 for a negative line. It means nothing where the magnitude is 0. */
export const signs = changetype<Bytes>(memory.data(MAX_FRAME_SIZE + 32, 16));

/** Whether a pair has a bit plane below the two that its last symbol holds. */
export function isLargePair(line: i32): bool {
  return (magnitudes[line] | magnitudes[line + 1]) > 3;
}
