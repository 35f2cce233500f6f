// The parameters of one frame, other than its spectrum.

import { Ints } from '../memory/views';

/** The quantised spectral envelope. */
@unmanaged
export class SnsCode {
  lowIndex: i32;
  highIndex: i32;
  shape: i32;
  gainIndex: i32;
  /** Pyramid indices, each with its leading sign in bit 0. Only shape 0 has the second. */
  pulses: i32;
  extraPulse: i32;
}

@unmanaged
export class TnsFilter {
  /** 0 when the filter is off. */
  order: i32;

  /** Eight quantised reflection coefficients, from -8 to 8. */
  @inline
  get indices(): Ints {
    return changetype<Ints>(this).from(1);
  }
}

@unmanaged
export class Pitch {
  present: bool;
  /** Whether the post-filter is to run. */
  active: bool;
  index: i32;
}

@unmanaged
export class Frame {
  bytes: i32;
  bandwidth: i32;
  /** The coded lines: an even number, at least 2. */
  lines: i32;
  /** Whether the lowest bit of large lines is left to the end of the frame. */
  lsbMode: bool;
  gainIndex: i32;
  noiseLevel: i32;

  @inline
  get pitch(): Pitch {
    return changetype<Pitch>(changetype<usize>(this) + offsetof<Frame>());
  }

  @inline
  get sns(): SnsCode {
    return changetype<SnsCode>(changetype<usize>(this.pitch) + offsetof<Pitch>());
  }

  @inline
  tns(filter: i32): TnsFilter {
    return changetype<TnsFilter>(changetype<usize>(this.sns) + offsetof<SnsCode>() + usize(filter) * 36);
  }
}

/** Calls never overlap, so all encoders and decoders work in this one. */
export const frame = changetype<Frame>(memory.data(160, 16));
