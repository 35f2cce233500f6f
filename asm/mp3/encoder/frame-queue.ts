// The frames that are held back, because the main data of later ones may start in them. Their unused bytes are the bit
// reservoir (ISO/IEC 11172-3, 2.4.2.7).

import { Bytes, Ints } from '../../memory/views';
import { HEADER_BYTES, header } from '../header';

/** 320 kbit/s at 32 kHz, with padding. */
export const MAX_FRAME_BYTES = 1441;
/** The input buffer of the standard's decoder, which a frame and its part of the reservoir must fit in together. */
const BUFFER_BYTES = 960;
/** The most frames that are held back, and the one that is being made. */
const PLACES = 7;
const PLACE_BYTES = MAX_FRAME_BYTES + 15;
const FIELD_BYTES = 48;
export const QUEUE_BYTES = FIELD_BYTES + PLACES * PLACE_BYTES;

/** The frames that are held back. They last 3456 samples. */
export function heldFrames(): i32 {
  return header.isLowRate ? 6 : 3;
}

/** The bytes of a frame that hold main data. */
export function payloadOf(frameBytes: i32): i32 {
  return frameBytes - HEADER_BYTES - header.sideInfoBytes;
}

/** The most bytes by which the main data of a frame of this size may start before it. */
export function reservoirLimit(frameBytes: i32): i32 {
  return max(min(header.isLowRate ? 255 : 511, BUFFER_BYTES - frameBytes), 0);
}

/** It takes `QUEUE_BYTES`, which start as zeros. */
@unmanaged
export class FrameQueue {
  /** The place of the newest frame. */
  newest: i32;
  /** The unused bytes at the end of the frames that are held. */
  free: i32;

  @inline
  private get lengths(): Ints {
    return changetype<Ints>(changetype<usize>(this) + 16);
  }

  @inline
  private placeOf(age: i32): i32 {
    return (this.newest + PLACES - age) % PLACES;
  }

  @inline
  private frameAt(place: i32): Bytes {
    return changetype<Bytes>(changetype<usize>(this) + FIELD_BYTES + place * PLACE_BYTES);
  }

  /** The bytes of the reservoir that the next frame may use, if it has this size. */
  reservoirFor(frameBytes: i32): i32 {
    return min(this.free, reservoirLimit(frameBytes));
  }

  /** Adds a frame of zeros, and returns it. */
  add(frameBytes: i32): Bytes {
    this.newest = (this.newest + 1) % PLACES;
    this.lengths[this.newest] = frameBytes;
    this.frameAt(this.newest).clear(frameBytes);
    return this.frameAt(this.newest);
  }

  /** Stores the main data of the newest frame, from `back` bytes before that frame's own on. */
  fill(data: Bytes, length: i32, back: i32): void {
    let age = 0;
    let start = back;
    while (start > 0) start -= payloadOf(this.lengths[this.placeOf(++age)]);
    // `start` is now where the payload of that frame starts, counted from the start of the data.
    for (; age >= 0; age--) {
      const frameBytes = this.lengths[this.placeOf(age)];
      const end = start + payloadOf(frameBytes);
      const from = max(start, 0);
      if (from < length)
        this.frameAt(this.placeOf(age))
          .from(frameBytes - end + from)
          .copy(data.from(from), min(end, length) - from);
      start = end;
    }
    let held = 0;
    for (age = 0; age < heldFrames(); age++) held += max(payloadOf(this.lengths[this.placeOf(age)]), 0);
    this.free = min(start - length, held);
  }

  /** Copies out the frame that no later one can reach any more, and returns its length. That is 0 at first. */
  take(target: Bytes): i32 {
    const place = this.placeOf(heldFrames());
    target.copy(this.frameAt(place), this.lengths[place]);
    return this.lengths[place];
  }
}
