// The reduced-rate modes, which give fewer bits to speech that needs them least.
//
//   1  the half rate for unvoiced frames, and for faint ones after loud ones
//   2  the quarter rate for most of those
//   3  also the half rate for steady voiced frames, as many as bring speech to 9 kbit/s on the channel
//   4  the half rate at most

import { Ints, trailing } from '../../memory/views';
import { Rate } from '../frame';
import { autocorrelation, decibels } from './analysis';

/** The frames of speech after which mode 3 moves its threshold. */
const WINDOW = 400;
/** Rates on the channel, in units of 1.8 kbit/s. */
const TARGET_UNITS = 5;

@unmanaged
export class Reduction {
  /** What the codebook took off the last frame's target, in decibels. */
  fit: f32;
  /** A frame after one with a better fit may do with the half rate. */
  private threshold: f32;
  private wasVoiced: bool;
  private lastEnergy: f32;
  private usualDb: f32;
  private lastGainDb: f32;
  private lastBlendedGainDb: f32;
  private lastChange: f32;
  private counted: i32;
  private units: i32;

  /** The frames whose fit was within 1, 2, 3 or more decibels below the threshold, and then above it. */
  @inline
  private get histogram(): Ints {
    return changetype<Ints>(trailing(this));
  }

  init(): void {
    this.fit = 1;
    this.threshold = 10;
  }

  /** `gainDb` is that of the prediction, and `change` the squared distance from the last frame's frequencies. */
  reduce(mode: i32, rate: Rate, periodicity: f32, crossings: i32, gainDb: f32, change: f32): Rate {
    const blendedGainDb: f32 = 0.625 * gainDb + 0.375 * this.lastGainDb;
    const isWorsening = this.lastBlendedGainDb - blendedGainDb >= 5;
    const isSteady = 0.625 * change + 0.375 * this.lastChange < 0.02;
    const db = decibels(0.625 * autocorrelation[0] + 0.375 * this.lastEnergy);
    const wasVoiced = this.wasVoiced;
    this.usualDb = 0.8825 * this.usualDb + 0.1175 * db;
    this.lastGainDb = gainDb;
    this.lastBlendedGainDb = blendedGainDb;
    this.lastChange = change;
    this.lastEnergy = autocorrelation[0];
    this.wasVoiced = periodicity >= 0.5 && crossings < 60;

    if (mode === 0 || rate === Rate.Eighth) return rate;
    if (mode === 4) return min(rate, Rate.Half);
    const mayBeUnvoiced =
      !(periodicity > 0.5 && crossings < 80) && !(periodicity < 0.25 && crossings < 45) && gainDb < 15;
    if (mayBeUnvoiced && 5.190283 * periodicity + 3.091836 < 0.092413 * f32(crossings))
      return mode === 1 || wasVoiced ? Rate.Half : Rate.Quarter;
    if (this.usualDb - db > 9 && isSteady)
      return mode > 1 && this.usualDb - db > 15 ? Rate.Quarter : Rate.Half;
    if (mode < 3) return rate;
    const isEasy = this.fit > this.threshold && periodicity > 0.4 && !isWorsening;
    return rate === Rate.Full && !isEasy ? Rate.Full : Rate.Half;
  }

  /** Counts the rate that a frame got. */
  count(rate: Rate): void {
    if (rate === Rate.Eighth) return;
    if (this.counted++ === WINDOW) {
      this.moveThreshold();
      return;
    }
    this.units += 1 << (rate - 1);
    const side = this.fit > this.threshold ? 4 : 0;
    if (rate >= Rate.Half) this.histogram[side + i32(min<f32>(abs(this.fit - this.threshold), 3))]++;
  }

  /** By the decibels that would have moved enough frames between the full and the half rate. */
  private moveThreshold(): void {
    const excess = this.units - TARGET_UNITS * WINDOW;
    if (50 * abs(excess) > TARGET_UNITS * WINDOW) {
      let step = 0;
      for (let moved = 0; moved < abs(excess) >> 2 && step < 4; step++)
        moved += this.histogram[(excess > 0 ? 0 : 4) + step];
      this.threshold = min<f32>(max<f32>(this.threshold + f32(excess > 0 ? -step : step), 6), 25);
    }
    this.counted = this.units = 0;
    this.histogram.clear(8);
  }
}

export const REDUCTION_FLOATS = 12 + 8;
