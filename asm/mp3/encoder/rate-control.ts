// Chooses how much noise a frame gets, and how large it is.
//
// All blocks of a frame are coded at one level: their noise is 2 to that power times their thresholds. VBR keeps the
// level fixed. CBR and ABR keep it as steady as their savings allow, which are the bit reservoir or a longer account.

import { log2Lanes } from '../../dsp/math';
import { splat } from '../../dsp/simd';
import { Ints } from '../../memory/views';
import { SUBBANDS } from '../bands';
import { header } from '../header';
import { FrameQueue, heldFrames, payloadOf, reservoirLimit } from './frame-queue';
import { LARGEST_DROP, LEVEL_TRACKING, RESERVOIR_GOAL, RESERVOIR_PRESSURE } from './tuning';

export const enum Mode {
  Constant,
  Average,
  Variable,
}

export const LOWEST_LEVEL: f32 = -24;
/** At this level every block is silent. */
export const HIGHEST_LEVEL: f32 = 64;
const HIGHEST_INDEX = 14;
/** ABR may be so many seconds' worth of bits ahead of its average or behind it, in all. */
const ACCOUNT_SECONDS: f32 = 1;
/** This share of the savings is added to both sides of a ratio, to keep it finite. */
const MARGIN: f32 = 0.05;
const FIELD_BYTES = 64;
export const RATE_CONTROL_BYTES = FIELD_BYTES + 4 * 16;

/** It takes `RATE_CONTROL_BYTES`, which start as zeros. */
@unmanaged
export class RateControl {
  mode: Mode;
  sampleRate: i32;
  bitrate: i32;
  /** The level of VBR, or the one that the other modes have needed of late. */
  usualLevel: f32;
  /** How many frames that is based on. A frame with few bits counts in part. */
  experience: f32;
  /** The bits that a frame takes for each bit of its perceptual entropy. */
  efficiency: f32;
  /** For ABR, the bits that it has saved so far, which may be negative. */
  balance: f32;
  /** For CBR, the fraction of a byte that padding owes, in units of 1 / `sampleRate`. */
  remainder: i32;

  /** The largest size that the current frame may get, and its bitrate index and padding. `settle` makes them final. */
  frameBytes: i32;
  index: i32;
  isPadded: bool;
  /** The main data of an average frame, the most of the current one, and what is saved and can be saved, in bits. */
  meanBits: f32;
  maxBits: i32;
  savings: f32;
  capacity: f32;

  /** The bitrate of each index in a header. */
  @inline
  get bitrates(): Ints {
    return changetype<Ints>(changetype<usize>(this) + FIELD_BYTES);
  }

  /** The size of a frame, times the sample rate. */
  private scaledBytes(bitrate: i32): i32 {
    return ((SUBBANDS * header.slots) >> 3) * bitrate;
  }

  /** Makes the current frame the smallest of the stream's kind. It has no padding. */
  useSmallestFrame(): void {
    this.index = 1;
    while (this.mode === Mode.Constant && this.bitrates[this.index] < this.bitrate) this.index++;
    this.useIndex(this.index);
  }

  private useIndex(index: i32): void {
    this.index = index;
    this.isPadded = false;
    this.frameBytes = this.scaledBytes(this.bitrates[index]) / this.sampleRate;
  }

  private roomIn(queue: FrameQueue): i32 {
    return 8 * (payloadOf(this.frameBytes) + queue.reservoirFor(this.frameBytes));
  }

  /** Works out the limits of the next frame. */
  plan(queue: FrameQueue): void {
    const meanBytes = f32(this.scaledBytes(this.bitrate)) / f32(this.sampleRate);
    this.meanBits = 8 * (meanBytes + f32(payloadOf(0)));
    if (this.mode !== Mode.Constant) {
      this.useIndex(HIGHEST_INDEX);
      this.maxBits = this.roomIn(queue);
      this.capacity = ACCOUNT_SECONDS * f32(this.bitrate);
      this.savings = this.capacity / 2 + this.balance;
      return;
    }
    this.useSmallestFrame();
    this.remainder += this.scaledBytes(this.bitrate) % this.sampleRate;
    this.isPadded = this.remainder >= this.sampleRate;
    if (this.isPadded) {
      this.remainder -= this.sampleRate;
      this.frameBytes++;
    }
    this.maxBits = this.roomIn(queue);
    this.savings = f32(this.maxBits) - this.meanBits;
    // Where the frames are too large to have a reservoir, a small one is pretended, so that the search has a target.
    const reservoir = min(reservoirLimit(this.frameBytes), heldFrames() * payloadOf(this.frameBytes));
    this.capacity = max(f32(reservoir * 8), 0.04 * this.meanBits);
  }

  /** Whether a frame with so many bits would leave more unused than CBR can save. */
  wastes(bits: f32): bool {
    return this.mode === Mode.Constant && this.savings + this.meanBits - bits > this.capacity;
  }

  /** Whether a frame that takes so many bits at this level should get a higher one. */
  isTooFine(level: f32, bits: f32): bool {
    if (bits > f32(this.maxBits)) return true;
    if (this.mode === Mode.Variable) return level < this.usualLevel;
    const fill = (this.savings + this.meanBits - bits) / this.capacity;
    if (fill < 0 || fill > 1) return fill < 0;
    // At the start little is known of the usual level, so the savings count for more.
    const pressure = RESERVOIR_PRESSURE * (1 + 8 / (1 + this.experience));
    return level < this.usualLevel + pressure * f32x4.extract_lane(log2Lanes(splat(this.needAt(fill))), 0);
  }

  /** A ratio that is 1 where the savings are as they should be, and grows as they run out. `fill` is from 0 to 1. */
  private needAt(fill: f32): f32 {
    if (this.mode === Mode.Average) return (1 - fill + MARGIN) / (fill + MARGIN);
    // The reservoir starts empty, and is filled a little with each frame.
    const reachable = max<f32>(this.savings / this.capacity, 0) + 0.08;
    const goal = this.experience < 12 ? min(RESERVOIR_GOAL, reachable) : RESERVOIR_GOAL;
    return (goal + MARGIN) / (fill + MARGIN);
  }

  /** Takes note of the frame's level and bits, and gives it its final size. */
  settle(queue: FrameQueue, level: f32, bits: i32): void {
    if (this.mode !== Mode.Constant) {
      this.useSmallestFrame();
      while (this.roomIn(queue) < bits) this.useIndex(this.index + 1);
    }
    if (this.mode === Mode.Variable) return;
    const activity = min<f32>(f32(bits) / this.meanBits, 1);
    // A pause is coded finely only because its bits cannot be saved, which says little about the sound after it.
    const change = max(level - this.usualLevel, -LARGEST_DROP * (1 + 8 / (1 + this.experience)));
    this.usualLevel += activity * max(LEVEL_TRACKING, 1 / (2 + this.experience)) * change;
    this.experience = min<f32>(this.experience + activity, 1000);
    const saved = this.balance + this.meanBits - f32(payloadOf(this.frameBytes) * 8);
    if (this.mode === Mode.Average) this.balance = min(saved, this.capacity / 2);
  }
}
