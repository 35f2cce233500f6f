// Variable bitrate. A frame gets a share for its shapes on top of what its levels took, and twice that share with
// short blocks. What is overspent never exceeds one frame's worth, so a link of the mean rate adds a frame of delay.

import { frame, SHORT_BLOCKS } from '../frame';
import { usedEighths } from '../symbols';

const FEWEST_BYTES = 4;

/** Amounts are in eighths of a bit. */
@unmanaged
export class RateControl {
  private overspent: i32;
  /** What the sizes would be off by, on average. */
  private drift: f32;
  private frames: i32;

  /** The most bytes that the next frame may take, at `rate` for each frame. */
  limit(rate: i32): i32 {
    return max((2 * rate - this.overspent) >> 6, FEWEST_BYTES);
  }

  /** The frame's bytes, from `least` to `most`. */
  choose(rate: i32, least: i32, most: i32): i32 {
    const share = frame.has(SHORT_BLOCKS) ? 2 * rate : frame.shift > 0 ? rate - (rate + 14) / 28 : rate;
    const wanted = (share - i32(this.drift) - 588 + usedEighths() + 64) / 128;
    const bytes = min(max(wanted, least), most);
    const excess = 64 * bytes - rate;
    this.frames = min(this.frames + 1, 990);
    this.drift = trunc<f32>(this.drift + f32(excess) / f32(this.frames + 10));
    this.drift = min<f32>(max<f32>(this.drift, -1e6), 1e6);
    this.overspent = min(this.overspent + excess, 1 << 24);
    // Savings are spent at once.
    const bonus = this.overspent < 0 ? 1 - (this.overspent - 1) / 64 : 0;
    this.overspent += 64 * bonus;
    return min(bytes + bonus, most);
  }
}
