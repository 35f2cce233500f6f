// Finds a position in a file that has no index.

import type { Task } from '../core/task.js';

/** A place in a file from which decoding can start, and the position there. */
export interface Mark {
  readonly offset: number;
  readonly position: number;
}

/** A mark this near is as good as the best: reading on costs no more than another probe. */
const NEAR_BYTES = 1 << 14;

/**
 * Returns a mark at or a little before `target`. `probe` gives the first mark from an offset on, before a limit.
 * Guesses assume an even bitrate, and after one that gained little comes a bisection, which bounds their number.
 */
export function* searchMarks<Found extends Mark>(
  start: Mark,
  end: Mark,
  target: number,
  probe: (offset: number, limit: number) => Task<Found | undefined>,
): Task<Found | undefined> {
  let best: Found | undefined;
  let [low, high] = [start, end];
  for (let bisects = false; high.offset - low.offset > NEAR_BYTES; ) {
    const span = high.offset - low.offset;
    const ahead = (span * (target - low.position)) / Math.max(high.position - low.position, 1);
    if (ahead < 2 * NEAR_BYTES) break;
    const offset = low.offset + Math.ceil(bisects ? span / 2 : Math.min(ahead, span) - NEAR_BYTES);
    const found = yield* probe(offset, high.offset);
    if (found && found.position <= target) low = best = found;
    else high = { offset, position: found?.position ?? high.position };
    bisects = !bisects && high.offset - low.offset > span / 2;
  }
  return best;
}

/**
 * Returns whether positions rise from `start` to `end`. Where files were joined, they start again. The probes lie at
 * distances that double from about `nearest` bytes on, so the one after a joint is earlier than the one before it.
 */
export function* risesThroughout(
  start: Mark,
  end: Mark,
  nearest: number,
  probe: (offset: number) => Task<Mark | undefined>,
): Task<boolean> {
  const span = end.offset - start.offset;
  const distances = [0.75 * span];
  for (let distance = span / 2; distance >= nearest; distance /= 2) distances.unshift(distance);
  let before = start;
  for (const distance of distances) {
    const offset = start.offset + Math.floor(distance);
    const mark = offset > before.offset ? yield* probe(offset) : before;
    if (!mark || (mark !== before && mark.position <= before.position)) return false;
    before = mark;
  }
  return before.offset >= end.offset || before.position < end.position;
}
