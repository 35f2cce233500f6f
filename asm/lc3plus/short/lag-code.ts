// A short frame has no room for a lag of nine bits, so one frame carries the top four and the next the
// rest. Two bits come first: 0 for no pitch, 1 for a pitch without the post-filter, and 2 or 3 for the
// first or second half with it. After a 1, a third bit tells the half, and the lowest bit is left out.

import { BitReader } from '../../entropy/bits';
import { Pitch } from '../../lc3/frame';

/** Some bits of side information. The first is the lowest. */
@unmanaged
export class Field {
  value: u32;
  bits: i32;

  @inline
  set(value: u32, bits: i32): void {
    this.value = value;
    this.bits = bits;
  }
}

/** `pending` is the index whose top has been sent, or -1. Returns it for the next frame. */
export function codeLag(pitch: Pitch, pending: i32, field: Field): i32 {
  if (!pitch.present) field.set(0, 2);
  else if (pending < 0) {
    if (pitch.active) field.set(2 | ((pitch.index >> 5) << 2), 6);
    else field.set(1 | ((pitch.index >> 5) << 3), 7);
    return pitch.index;
  } else field.set(pitch.active ? 3 | ((pending & 31) << 2) : 5 | ((pending & 30) << 2), 7);
  return -1;
}

@unmanaged
export class LagReceiver {
  /** Whether the last frame had the first half of a lag, and so no pitch of its own. Longer frames never do. */
  isHalfway: bool;
  /** What the last frame sent: 0 for no pitch, 1 for a pitch, and 2 for one with the post-filter on. */
  voicing: i32;
  private top: i32;
  /** The last whole lag since the pitch began. It stands in for one whose first half was lost. */
  private index: i32;
  private hasIndex: bool;
  /** No second half can follow a frame without a pitch. */
  private wasUnpitched: bool;

  /** Returns false for a damaged frame. */
  read(reader: BitReader, pitch: Pitch): bool {
    const kind = reader.read(2);
    const second = kind === 1 ? reader.read(1) !== 0 : kind === 3;
    const value = kind === 0 ? 0 : kind === 3 ? reader.read(5) : reader.read(4) << i32(second);
    if (second && this.wasUnpitched) return false;
    const completes = second && this.isHalfway;
    if (completes) this.index = (this.top << 5) | value;
    this.hasIndex = completes || (this.hasIndex && kind !== 0);
    pitch.present = second && this.hasIndex;
    pitch.active = completes && kind === 3;
    pitch.index = this.index;
    this.voicing = min(kind, 2);
    this.wasUnpitched = kind === 0;
    this.isHalfway = kind !== 0 && !second;
    this.top = value;
    return true;
  }

  /** Notes a frame whose side information did not arrive. */
  lose(): void {
    this.isHalfway = false;
    this.wasUnpitched = false;
  }
}
