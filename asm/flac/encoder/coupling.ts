// Chooses how a pair of channels is coded.

import { LEFT_SIDE, MID_SIDE, SIDE_RIGHT } from '../assignments';

/** The assignment of two channels that are not coupled. */
export const LEFT_RIGHT = 1;

/** Takes the bits of each of the four signals, and returns the assignment whose two take the fewest. */
export function cheapestCoupling(left: f64, right: f64, mid: f64, side: f64): i32 {
  const least = min(min(left, right), mid);
  if (left + right <= least + side) return LEFT_RIGHT;
  if (least === mid) return MID_SIDE;
  return least === left ? LEFT_SIDE : SIDE_RIGHT;
}
