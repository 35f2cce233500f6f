// One channel's bytes as they reach its decoder, and the padding that a sender may have added to them.

import { bandwidthBits } from '../lc3/bandwidth';
import { Mode } from '../lc3/mode';
import { linesBits } from '../lc3/side-info';
import { Bytes } from '../memory/views';

const MIN_FRAME_BYTES = 20;

function maxFrameBytes(mode: Mode): i32 {
  if (!mode.highResolution) return 400;
  return mode.steps === 1 ? 210 : mode.steps === 2 ? 375 : 625;
}

/** Gives a frame more lines than there are, so that any decoder conceals it. */
export function markLost(mode: Mode, frame: Bytes, bytes: i32): void {
  const field = ((1 << linesBits(mode)) - 1) << bandwidthBits(mode);
  frame[bytes - 1] |= u8(field);
  frame[bytes - 2] |= u8(field >> 8);
}

@unmanaged
export class Payload {
  data: Bytes;
  /** 0 for a lost frame. */
  bytes: i32;
  /** The first bytes, which were moved there from the middle. */
  fragileBytes: i32;
  /** The bytes among those that are damaged. */
  damageStart: i32;
  damageEnd: i32;
  /** A redundant frame is a narrower copy of a lost one, whose upper lines are then concealed. */
  isRedundant: bool;

  @inline
  get isDamaged(): bool {
    return this.damageEnd > this.damageStart;
  }

  set(data: Bytes, bytes: i32): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Payload>());
    this.data = data;
    this.bytes = bytes;
  }

  /**
   * Two bytes at the end, with a mark in place of the number of lines, announce so many more of padding.
   * That lies before them or, in a protected frame, at the front. A size that no frame has means a loss.
   */
  stripPadding(mode: Mode, isProtected: bool): void {
    const shift = bandwidthBits(mode);
    const mask = (1 << linesBits(mode)) - 1;
    while (this.bytes >= MIN_FRAME_BYTES) {
      const fields = (i32(this.data[this.bytes - 1]) | (i32(this.data[this.bytes - 2] & 15) << 8)) >> shift;
      if ((fields & mask) !== mask - 1) break;
      const padding = fields >> linesBits(mode);
      this.bytes -= 2 + padding;
      if (!isProtected) continue;
      this.data = this.data.from(padding);
      this.fragileBytes = max(this.fragileBytes - padding, 0);
      this.damageStart = max(this.damageStart - padding, 0);
      this.damageEnd = max(this.damageEnd - padding, 0);
    }
    if (this.bytes < max(MIN_FRAME_BYTES, this.fragileBytes) || this.bytes > maxFrameBytes(mode))
      this.bytes = 0;
  }
}

export const payload = changetype<Payload>(memory.data(32, 16));
