// The encoder's half of the long-term post-filter: tracks the pitch, and decides when to filter.

import { aligned, Floats, sizeWith, trailing } from '../memory/views';
import { PLUS } from './dialect';
import { Pitch } from './frame';
import { Mode } from './mode';
import { indexOfLag } from './pitch-index';
import { fineCount, PitchResampler } from './pitch-resampler';
import { halveRate, periodicity, RoughPitch, refineLag } from './pitch-search';

// Each holds a frame, the delay and the longest lag, newest sample last.
export const FINE_SAMPLES = 392;
const ROUGH_SAMPLES = 180;
/** Room for what the resampler writes after a short frame. */
const SPILL = PLUS ? 16 : 0;

@unmanaged
export class LtpfAnalyzer {
  active: bool;
  lag: i32;
  /** The periodicity of the last frame, and of the one before. */
  periodicity: f32;
  private earlierPeriodicity: f32;

  /** The state starts as this many zero bytes. */
  static bytes(): usize {
    return (
      sizeWith<LtpfAnalyzer>(FINE_SAMPLES + SPILL + ROUGH_SAMPLES) +
      offsetof<PitchResampler>() +
      aligned(offsetof<RoughPitch>())
    );
  }

  /** The input at 12.8 kHz. */
  @inline
  get fine(): Floats {
    return trailing(this);
  }

  /** The input at 6.4 kHz. */
  @inline
  private get rough(): Floats {
    return this.fine.from(FINE_SAMPLES + SPILL);
  }

  @inline
  private get resampler(): PitchResampler {
    return changetype<PitchResampler>(this.rough.from(ROUGH_SAMPLES));
  }

  @inline
  get roughPitch(): RoughPitch {
    return changetype<RoughPitch>(changetype<usize>(this.resampler) + offsetof<PitchResampler>());
  }

  /** Just past the newest sample at 6.4 kHz. */
  @inline
  get roughEnd(): Floats {
    return this.rough.from(ROUGH_SAMPLES);
  }

  /** `samples` is a clipped frame, with the MDCT's overlap before it. Returns its end at 12.8 kHz. */
  take(mode: Mode, samples: Floats): Floats {
    const count = fineCount(mode);
    const half = count >> 1;
    this.fine.copy(this.fine.from(count), FINE_SAMPLES - count);
    this.rough.copy(this.rough.from(half), ROUGH_SAMPLES - half);
    this.resampler.run(mode, samples, this.fine.from(FINE_SAMPLES - count));
    // The delay lines the analysis up with the frame that the decoder will play.
    const end = this.fine.from(FINE_SAMPLES - (mode.steps === 3 ? 44 : mode.isShort ? 8 : 24));
    halveRate(end.from(-count), this.roughEnd.from(-half), half);
    return end;
  }

  analyze(mode: Mode, samples: Floats, pitch: Pitch): void {
    const end = this.take(mode, samples);
    // 2.5 ms is too short to correlate, so such a frame is taken with the one before it.
    const length = max(fineCount(mode), 64);
    const roughPitch = this.roughPitch;
    roughPitch.track(this.roughEnd.from(-length / 2), length / 2);
    pitch.present = roughPitch.strength > 0.6;
    const lag = pitch.present ? refineLag(end.from(-length), length, roughPitch.lag) : 0;
    const now = pitch.present ? periodicity(end.from(-length), length, lag) : 0;
    pitch.index = pitch.present ? indexOfLag(lag) : 0;
    pitch.active = !mode.highResolution && this.shouldFilter(mode, lag, now);

    this.active = pitch.active;
    this.lag = lag;
    this.earlierPeriodicity = this.periodicity;
    this.periodicity = now;
  }

  /** Starting takes a very periodic signal for a while; going on takes less. */
  private shouldFilter(mode: Mode, lag: i32, now: f32): bool {
    if (!this.active) {
      return now > 0.94 && this.periodicity > 0.94 && (mode.steps === 4 || this.earlierPeriodicity > 0.94);
    }
    return now > 0.9 || (now > 0.84 && abs(lag - this.lag) < 8 && now - this.periodicity > -0.1);
  }
}
