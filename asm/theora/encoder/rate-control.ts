// Keeps to a bitrate in one pass.
//
// A level is the logarithm of the step. The bits of a frame are taken to fall by a fixed factor for each level,
// and the frames so far give the rest of that law. The next frame gets the level at which the frames ahead would
// use their share, less what has been overspent.

import { exp2 } from '../../dsp/math';

const KEY_SLOPE: f64 = 0.8;
const INTER_SLOPE: f64 = 1.3;
/** The first key frame stands for one inter frame with this part of its bits. */
const INTER_SHARE: f64 = 0.1;
/** A still picture costs nothing at any level, so the level must not follow it down at once. */
const FASTEST_FALL: f64 = 0.25;

export enum RateFlag {
  DropFrames = 1,
  CapOverflow = 2,
  CapUnderflow = 4,
}

@unmanaged
export class RateControl {
  /** The bits for each frame, or 0 to keep a quality. */
  share: f64;
  bufferFrames: f64;
  flags: i32;
  /** The frames still to come, with the next. Not above 0 if that is unknown. */
  framesLeft: f64;
  finest: f64;
  coarsest: f64;
  private debt: f64;
  /** The bits of both kinds of frame at level 0, and how many inter frames that rests on. */
  private keyBits: f64;
  private interBits: f64;
  private seen: f64;
  private lastLevel: f64;

  reset(): void {
    this.debt = this.keyBits = this.interBits = this.seen = 0;
  }

  /** Whether an inter frame is so large that it is worth coding again with what it has shown. */
  isTooLarge(bits: i32): bool {
    return f64(bits) > this.share * max(this.bufferFrames / 12, 3);
  }

  get mustDrop(): bool {
    const room = this.framesLeft > 0 ? min(this.framesLeft, this.bufferFrames) : this.bufferFrames;
    return (this.flags & RateFlag.DropFrames) !== 0 && this.debt > this.share * room;
  }

  /** `toKey` counts the frames from the next one up to the key frame that is due after it. */
  level(isKey: bool, toKey: i32, interval: i32): f64 {
    if (this.keyBits === 0) return (this.finest + this.coarsest) / 2;
    let fine =
      this.seen > 0 ? min(max(this.finest, this.lastLevel - FASTEST_FALL), this.coarsest) : this.finest;
    let coarse = this.coarsest;
    for (let i = 0; i < 12; i++) {
      const middle = (fine + coarse) / 2;
      if (this.fits(middle, isKey, toKey, interval)) coarse = middle;
      else fine = middle;
    }
    return coarse;
  }

  private fits(level: f64, isKey: bool, toKey: i32, interval: i32): bool {
    const key = this.keyBits * exp2(-KEY_SLOPE * level);
    const inter = this.interBits * exp2(-INTER_SLOPE * level);
    const surplus = max(key - inter, 0);
    const left = this.framesLeft;
    const own = isKey ? surplus : 0;
    if (left > 0 && left <= 2 * this.bufferFrames) {
      const keys = ceil(max(left - f64(toKey), 0) / f64(interval));
      return this.debt + own + keys * surplus + left * inter <= left * this.share;
    }
    // A stream may end anywhere, so a key frame is small beside the buffer, and half of it is saved beforehand.
    if (isKey && left <= 0 && key > this.share * (1 + this.bufferFrames / 5)) return false;
    const planned =
      min(surplus, (this.share * this.bufferFrames) / 3) * (min(f64(toKey) / f64(interval), 1) - 0.5);
    const usual = inter + surplus / f64(interval);
    return usual + (this.debt + own - planned) / (this.bufferFrames / 3) <= this.share;
  }

  /** Learns from a frame that may still be coded again. */
  learn(isKey: bool, level: f64, bits: i32, again: bool): void {
    if (this.keyBits === 0 && !isKey) this.keyBits = (f64(bits) * exp2(KEY_SLOPE * level)) / INTER_SHARE;
    if (isKey) {
      this.keyBits = f64(bits) * exp2(KEY_SLOPE * level);
      if (this.seen === 0) this.interBits = INTER_SHARE * f64(bits) * exp2(INTER_SLOPE * level);
      return;
    }
    if (!again)
      this.seen = min(this.seen + 1, this.framesLeft > 0 ? min(max(this.framesLeft / 2, 2), 10) : 10);
    this.interBits += (f64(bits) * exp2(INTER_SLOPE * level) - this.interBits) / this.seen;
  }

  spend(bits: i32, level: f64): void {
    this.framesLeft -= 1;
    if (this.share === 0) return;
    this.lastLevel = level;
    if (this.keyBits > 0) this.seen = max(this.seen, 1);
    const buffer = this.share * this.bufferFrames;
    this.debt += f64(bits) - this.share;
    if ((this.flags & RateFlag.CapOverflow) !== 0) this.debt = max(this.debt, -buffer);
    if ((this.flags & RateFlag.CapUnderflow) !== 0) this.debt = min(this.debt, buffer);
  }
}
