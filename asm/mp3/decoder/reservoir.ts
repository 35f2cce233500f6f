// The bit reservoir of layer III: a frame's main data may start in the bytes that earlier frames have left over
// (ISO/IEC 11172-3, 2.4.3.4.2).

import { Bytes } from '../../memory/views';

/** A frame can point back by 511 bytes. */
const RESERVOIR_BYTES = 512;
/** Four blocks have up to 4095 bits each. */
export const MAX_MAIN_BYTES = 2048;

/** The main data of the frame that is being decoded, with room for a reader's look ahead. */
export const mainData = changetype<Bytes>(memory.data(MAX_MAIN_BYTES + 32, 16));

@unmanaged
export class Reservoir {
  /** The bytes that are known, and how many of the last of them no frame has used. */
  known: i32;
  unused: i32;

  /** The known bytes lie just before this. */
  @inline
  get end(): Bytes {
    return changetype<Bytes>(changetype<usize>(this) + RESERVOIR_STATE_BYTES);
  }

  forget(): void {
    this.known = 0;
    this.unused = 0;
  }

  /** Fills `mainData` with `count` bytes, of which the first `back` are from the reservoir, and the rest from `own`. */
  gather(back: i32, own: Bytes, count: i32): void {
    mainData.copy(this.end.from(-back), back);
    mainData.from(back).copy(own, max(count - back, 0));
  }

  /** Adds the `count` bytes that follow a frame's side information. Up to `unused` are then left for later frames. */
  add(own: Bytes, count: i32, unused: i32): void {
    const fresh = min(count, RESERVOIR_BYTES);
    const kept = min(this.known, RESERVOIR_BYTES - fresh);
    this.end.from(-fresh - kept).copy(this.end.from(-kept), kept);
    this.end.from(-fresh).copy(own.from(count - fresh), fresh);
    this.known = kept + fresh;
    this.unused = min(unused, this.known);
  }
}

export const RESERVOIR_STATE_BYTES = 16 + RESERVOIR_BYTES;
