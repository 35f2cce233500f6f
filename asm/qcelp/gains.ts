// The gains of the excitation, which are whole decibels from 0 to 60.

import { exp2, LOG2_10 } from '../dsp/math';
import { Floats } from '../memory/views';
import { frame } from './frame';

export const LINEAR = changetype<Floats>(memory.data(4 * 61, 16));

export function prepareGains(): void {
  for (let db = 0; db <= 60; db++) LINEAR[db] = f32(nearest(8 * exp2((LOG2_10 * db) / 20)) / 8);
}

/** The decibels that a subframe's code 0 stands for. Each step of the code is 4 more. */
export function floorOf(subframe: i32): i32 {
  if (!frame.isRelative(subframe)) return 0;
  const codes = frame.gains.from(subframe - 3);
  return min(max((4 * (i32(codes[0]) + codes[1] + codes[2])) / 3, 6), 38) - 6;
}

/** Whether the five gains of the quarter rate change as smoothly as speech does. */
export function areGainsPlausible(): bool {
  for (let i = 1, slope = 0; i < 5; i++) {
    const before = slope;
    slope = i32(frame.gains[i]) - frame.gains[i - 1];
    if (abs(slope) > 10 || (i > 1 && abs(slope - before) > 12)) return false;
  }
  return true;
}

@unmanaged
export class Gains {
  latestDb: i32;
  private earlierDb: i32;
  /** The linear gain that the last frame ended with. */
  level: f32;

  /** Returns the linear gain. */
  @inline
  take(db: i32): f32 {
    this.earlierDb = this.latestDb;
    this.latestDb = db;
    return LINEAR[db];
  }

  /** Without its sign. */
  decode(subframe: i32): f32 {
    this.level = this.take(floorOf(subframe) + 4 * i32(frame.gains[subframe]));
    return this.level;
  }

  /** What a code of the eighth rate stands for. */
  @inline
  quietDb(code: i32): i32 {
    return min(max(((this.latestDb + this.earlierDb + 1) >> 1) - 1, 4), 58) + 2 * code - 4;
  }
}
