// Tells speech from background noise in two bands, which gives the first choice of a rate.

import { dot } from '../../dsp/correlation';
import { Bytes, Floats, Row, rowBytes, trailing } from '../../memory/views';
import { Rate } from '../frame';
import { ACTIVITY_BANDS } from '../tables/filters';
import { autocorrelation, decibels } from './analysis';

const TAPS = 17;
const LOUDEST_NOISE: f32 = 5059644;

/** By the grade of the signal-to-noise ratio: how far above the noise the half and the full rate start. */
const HALF_ABOVE = changetype<Floats>(memory.data<f32>([7, 7, 8, 8.6, 8.9, 9.4, 11, 15.8]));
const FULL_ABOVE = changetype<Floats>(memory.data<f32>([9, 12.6, 17, 18.5, 19.4, 20.9, 25.5, 39.8]));
/** And the frames for which the full rate is held. */
const HANGOVERS = changetype<Bytes>(memory.data<u8>([7, 7, 7, 3, 0, 0, 0, 0]));

/** For each band, what turns an autocorrelation into its energy. */
const bandWeights = changetype<Floats>(memory.data(4 * (2 * TAPS + 4), 16));

export function prepareActivity(): void {
  for (let i = 0; i < 2 * TAPS; i++) {
    const lag = i % TAPS;
    bandWeights[i] =
      f32(lag === 0 ? 1 : 2) * dot(ACTIVITY_BANDS.from(i - lag), ACTIVITY_BANDS.from(i), TAPS - lag);
  }
}

@unmanaged
class Band {
  energy: f32;
  smoothed: f32;
  noise: f32;
  peak: f32;
  /** The signal-to-noise ratio in steps of 5 dB, from 20 dB up: 0 to 7. */
  grade: i32;

  @inline
  get rate(): Rate {
    if (this.energy > FULL_ABOVE[this.grade] * this.noise) return Rate.Full;
    return this.energy > HALF_ABOVE[this.grade] * this.noise ? Rate.Half : Rate.Eighth;
  }
}

@unmanaged
export class Activity {
  private started: bool;
  private wasFull: bool;
  /** Whether a steady voice has been heard, so that the peaks are those of speech. */
  private knowsVoice: bool;
  private mayHold: bool;
  private heldFrames: i32;
  private voicedRun: i32;
  private unvoicedRun: i32;

  @inline
  private band(index: i32): Band {
    return changetype<Row<Band>>(trailing(this)).at(index);
  }

  /** That of the lower band. */
  @inline
  get grade(): i32 {
    return this.band(0).grade;
  }

  init(): void {
    for (let i = 0; i < 2; i++) {
      this.band(i).smoothed = this.band(i).peak = i === 0 ? 3.2e6 : 3.2e5;
      this.band(i).noise = LOUDEST_NOISE;
    }
  }

  /** For the frame of `autocorrelation`. */
  chooseRate(least: Rate, most: Rate): Rate {
    for (let i = 0; i < 2; i++) this.band(i).energy = dot(autocorrelation, bandWeights.from(i * TAPS), TAPS);
    let rate: Rate = max(this.band(0).rate, this.band(1).rate);
    if (rate === Rate.Full) {
      this.mayHold = true;
      this.heldFrames = 0;
    } else if (this.mayHold) {
      this.mayHold = ++this.heldFrames <= i32(HANGOVERS[this.grade]);
      if (this.mayHold) rate = Rate.Full;
    }
    if (this.wasFull && rate === Rate.Eighth) rate = Rate.Half;
    rate = max(min(this.started ? rate : Rate.Full, most), least);
    this.started = true;
    this.wasFull = rate === Rate.Full;
    return rate;
  }

  /** The noise estimate falls at once. It rises quickly while there is no voice, and slowly under a clear one. */
  follow(periodicity: f32): void {
    this.unvoicedRun = periodicity < 0.38 ? min(this.unvoicedRun + 1, 9) : 0;
    this.voicedRun = periodicity > 0.5 ? min(this.voicedRun + 1, 6) : 0;
    const knewVoice = this.knowsVoice;
    if (this.voicedRun === 6) this.knowsVoice = true;
    for (let i = 0; i < 2; i++) {
      const band = this.band(i);
      band.smoothed = 0.6 * band.smoothed + 0.4 * band.energy;
      let noise = band.noise;
      if (this.unvoicedRun === 9) noise = max<f32>(noise * 1.03, noise + 1);
      else if (knewVoice && band.grade > 3) noise = max<f32>(noise * 1.00547, noise + 1);
      band.noise = max<f32>(min(min(noise, band.smoothed), LOUDEST_NOISE), i === 0 ? 10 : 5);
      band.peak = max<f32>(this.voicedRun === 6 ? 0.97 * band.peak : band.peak, band.smoothed);
      const speechDb: f32 = this.knowsVoice ? decibels(band.peak) : i === 0 ? 65 : 55;
      band.grade = min(max(i32(floor<f32>((speechDb - decibels(band.noise) - 20) / 5 + 0.5)), 0), 7);
    }
  }
}

export function activityFloats(): i32 {
  return (rowBytes<Activity>(1) + rowBytes<Band>(2)) >> 2;
}
