// The two codes for runs of equal flags (section 7.2). Ones up to a zero choose a class, and extra bits a run in it.

import { Bytes } from '../memory/views';

/** After a run of this length, the next flag is given and not implied. */
export const LONGEST_RUN = 4129;

@unmanaged
export class RunCode {
  /** The code of this class has no zero at its end. */
  @inline
  get lastClass(): i32 {
    return changetype<Bytes>(this)[0];
  }

  @inline
  least(kind: i32): i32 {
    return changetype<Bytes>(this)[1 + 2 * kind];
  }

  @inline
  extraBits(kind: i32): i32 {
    return changetype<Bytes>(this)[2 + 2 * kind];
  }
}

export const LONG_RUNS = changetype<RunCode>(
  memory.data<u8>([6, 1, 0, 2, 1, 4, 1, 6, 2, 10, 3, 18, 4, 34, 12]),
);
export const SHORT_RUNS = changetype<RunCode>(memory.data<u8>([5, 1, 1, 3, 1, 5, 1, 7, 2, 11, 2, 15, 4]));
