// The bit reservoir (ISO/IEC 14496-3, 4.5.3), and the noise level that holds a bitrate through it.
//
// A noise level is the base 2 logarithm of the noise over the masking threshold. It stays near its usual value, so that
// hard frames take bits from the reservoir and easy ones give them back, and it rises as the reservoir empties.

import { LEVEL_RANGE, LEVEL_TRACKING, MAX_FALL, USUAL_FULLNESS } from './tuning';

/** A decoder's buffer has this many bits for each channel but the LFE. */
export const CHANNEL_BITS = 6144;

@unmanaged
export class Reservoir {
  /** The bits of the decoder's buffer, which are also the most of one frame. */
  bufferBits: f64;
  /** The bits that the bitrate gives to each frame. */
  frameBits: f64;
  /** The bits by which the reservoir is short of being full. */
  debt: f64;
  usualLevel: f32;
  /** The frames that `usualLevel` has followed. */
  frames: f32;

  @inline
  get mostBytes(): i32 {
    return i32(max(this.bufferBits - this.debt, this.frameBits) / 8);
  }

  /** A shorter frame would overfill the reservoir. */
  @inline
  get leastBytes(): i32 {
    return min(i32(ceil((this.frameBits - this.debt) / 8)), this.mostBytes);
  }

  /** Whether a frame that takes `bits` at `level` should have more noise. */
  isTooCostly(level: f32, bits: f32): bool {
    if (bits > f32(this.mostBytes) * 8 * 0.96) return true;
    if (bits < f32(this.leastBytes) * 8) return false;
    if (this.frames === 0) return bits > f32(this.frameBits);
    const fullness = f32(
      1.0 - (this.debt + bits - this.frameBits) / max(this.bufferBits - this.frameBits, 1),
    );
    return level < this.usualLevel + LEVEL_RANGE * (USUAL_FULLNESS - fullness);
  }

  spend(bytes: i32): void {
    this.debt = max(this.debt + 8 * bytes - this.frameBits, 0);
  }

  /** Lets the usual level follow that of a frame. A pause, whose level is very low, pulls it down only slowly. */
  follow(level: f32): void {
    this.frames = min<f32>(this.frames + 1, 1 / LEVEL_TRACKING);
    const change = level - this.usualLevel;
    this.usualLevel += (this.frames > 1 ? max(change, -MAX_FALL) : change) / this.frames;
  }
}
