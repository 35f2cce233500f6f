// LC3's pitch analysis, but over at least 10 ms whatever the frame: concealment needs a steady pitch too.

import { add } from '../dsp/simd';
import { Pitch } from '../lc3/frame';
import { LtpfAnalyzer } from '../lc3/ltpf-analysis';
import { OFF, strengthOf } from '../lc3/ltpf-synthesis';
import { Mode } from '../lc3/mode';
import { indexOfLag } from '../lc3/pitch-index';
import { fineCount } from '../lc3/pitch-resampler';
import {
  correlateLags,
  correlations,
  MIN_ROUGH_LAG,
  periodicity,
  ROUGH_LAGS,
  refineLag,
} from '../lc3/pitch-search';
import { Floats, sizeWith, trailing } from '../memory/views';

const ROW = ROUGH_LAGS + 2;

/** The frames that are analysed together. */
function framesOf(mode: Mode): i32 {
  return 8 / mode.eighths;
}

/** After its fields come the rough correlations of those frames, a row for each. */
@unmanaged
export class PitchTracker {
  private signal: LtpfAnalyzer;
  active: bool;
  private lag: i32;
  private periodicity: f32;
  /** The frames in a row that were very periodic. */
  private streak: i32;
  private row: i32;

  static bytes(mode: Mode): usize {
    return sizeWith<PitchTracker>(framesOf(mode) * ROW) + LtpfAnalyzer.bytes();
  }

  /** The memory holds zeros. */
  static init(address: usize, mode: Mode): PitchTracker {
    const tracker = changetype<PitchTracker>(address);
    tracker.signal = changetype<LtpfAnalyzer>(address + sizeWith<PitchTracker>(framesOf(mode) * ROW));
    return tracker;
  }

  /** Returns the normalised correlation at the rough lag. */
  analyze(mode: Mode, bytes: i32, samples: Floats, pitch: Pitch): f32 {
    const length = framesOf(mode) * fineCount(mode);
    const fine = this.signal.take(mode, samples).from(-length);
    const rough = this.signal.roughPitch;
    const anchor = rough.lag;
    this.correlate(mode);
    rough.choose(this.signal.roughEnd.from(-length / 2), length / 2);

    pitch.present = rough.strength > (mode.highResolution ? 0.4 : 0.6);
    const lag = pitch.present ? refineLag(fine, length, rough.lag) : 0;
    const filters = pitch.present && !mode.highResolution && strengthOf(mode, bytes) !== OFF;
    const now = filters ? periodicity(fine, length, lag) : 0;
    pitch.index = pitch.present ? indexOfLag(lag) : 0;
    this.streak = now > 0.94 ? min(this.streak + 1, 6) : 0;
    pitch.active = this.shouldFilter(mode, lag, now);

    this.active = pitch.active;
    this.lag = lag;
    this.periodicity = now;
    // The lag that the next search stays near moves only every 10 ms.
    if (this.row !== 0) rough.lag = anchor;
    return rough.strength;
  }

  /** Correlates the new frame only, and adds what the others gave. */
  private correlate(mode: Mode): void {
    const count = fineCount(mode) >> 1;
    const frames = framesOf(mode);
    correlateLags(this.signal.roughEnd.from(-count), count, MIN_ROUGH_LAG, ROUGH_LAGS);
    if (frames === 1) return;
    const rows = trailing(this);
    rows.from(this.row * ROW).copy(correlations, ROW);
    this.row = (this.row + 1) % frames;
    for (let k = 0; k < ROW; k += 4) {
      let sum = rows.vec(k);
      for (let row = 1; row < frames; row++) sum = add(sum, rows.vec(row * ROW + k));
      correlations.setVec(k, sum);
    }
  }

  private shouldFilter(mode: Mode, lag: i32, now: f32): bool {
    const stable = !mode.isShort || 7 * max(lag, this.lag) < 10 * min(lag, this.lag);
    if (!this.active) return stable && this.streak >= (mode.steps === 4 ? 2 : mode.isShort ? 6 : 3);
    return (stable && now > 0.9) || (now > 0.84 && abs(lag - this.lag) < 8 && now - this.periodicity > -0.1);
  }
}
