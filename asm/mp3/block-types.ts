// The block types of layer III, and their windows (ISO/IEC 11172-3, 2.4.3.4.10.3).

import { sinTurns } from '../dsp/math';

export const enum BlockType {
  Normal,
  Start,
  Short,
  Stop,
}

/** Sample `n` of the 36 in the window of a block that is not short. */
export function longWindow(type: BlockType, n: i32): f64 {
  if (type === BlockType.Stop) n = 35 - n;
  if (type === BlockType.Normal || n < 18) return sinTurns(f64(2 * n + 1) / 144);
  if (n < 24) return 1;
  return n < 30 ? sinTurns(f64(2 * n - 35) / 48) : 0;
}

/** Sample `n` of the 12 in a short window. */
export function shortWindow(n: i32): f64 {
  return sinTurns(f64(2 * n + 1) / 48);
}
