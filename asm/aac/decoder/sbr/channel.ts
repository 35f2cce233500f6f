// What a channel keeps: the parameters of the frame that was read, and the past of its filters.

import { Bytes, Floats } from '../../../memory/views';
import { BAND_VALUES } from './band-values';
import { Grid, MAX_ENVELOPES } from './grid';
import { BANDS, ROW_BYTES, SLOTS_AHEAD, SLOTS_BEHIND, Subbands } from './matrix';
import { ANALYSIS_PAST } from './qmf-analysis';

/** A row of quantized values has one for each QMF band, and room for a vector that starts at the last. */
export const LEVEL_ROW = BANDS + 16;
/** The slots before a frame that linear prediction looks at. */
export const PREDICTION_ORDER = 2;
/** The slots before the current one whose gains are smoothed with its own. */
export const SMOOTHED_SLOTS = 4;

const GRID = 64;
const CHIRPS = GRID + 32;
const LEVELS = CHIRPS + 32;
const NOISE_FLOORS = LEVELS + (1 + MAX_ENVELOPES) * LEVEL_ROW;
const PAST_GAINS = NOISE_FLOORS + 3 * LEVEL_ROW;
const PAST_SAMPLES = PAST_GAINS + SMOOTHED_SLOTS * 2 * BAND_VALUES * 4;
const PAST_ROWS = PAST_SAMPLES + ANALYSIS_PAST * 4;
const PAST_SYNTHESIS = PAST_ROWS + (PREDICTION_ORDER + SLOTS_AHEAD) * ROW_BYTES;
export const CHANNEL_BYTES = PAST_SYNTHESIS + SLOTS_BEHIND * ROW_BYTES;

@unmanaged
export class Channel {
  /** A bit for each QMF band that gets a sinusoid. */
  sines: u64;
  /** The same for the last envelope of the frame before. */
  pastSines: u64;
  /** A bit for each envelope that is coded as its difference from the one before, and likewise for the noise floors. */
  levelsByTime: i32;
  noiseByTime: i32;
  /** The strength of inverse filtering, in two bits for each noise band. */
  filterModes: i32;
  pastFilterModes: i32;
  /** The slots of the stream at which the noise and the sinusoids have their first phase. */
  noiseOrigin: i32;
  sineOrigin: i32;
  /** The row of `pastGains` that is the oldest. */
  oldestGains: i32;
  /** The high band of the frame before, and the slots by which its last envelope reaches into this frame. */
  pastStart: i32;
  pastEnd: i32;
  overhang: i32;
  /** Whether the last levels and noise floors are the stream's, so that differences from them mean something. */
  knowsLevels: bool;
  knowsNoise: bool;
  /** Whether a payload has been read for the next frame, and whether all its levels are known. */
  hasPayload: bool;
  hasFrame: bool;
  /** Whether the frame before was replicated under the same bands, so that `pastGains` go on from it. */
  continues: bool;
  startsWithTransient: bool;

  @inline
  private part<T>(offset: i32): T {
    return changetype<T>(changetype<usize>(this) + usize(offset));
  }

  @inline
  get grid(): Grid {
    return this.part<Grid>(GRID);
  }

  /** The chirp factor of each noise band, which says how much of the prediction is taken away. */
  @inline
  get chirps(): Floats {
    return this.part<Floats>(CHIRPS);
  }

  /** The quantized levels of an envelope. Envelope -1 is the last of the frame before. */
  @inline
  levels(envelope: i32): Bytes {
    return this.part<Bytes>(LEVELS + (envelope + 1) * LEVEL_ROW);
  }

  @inline
  noiseFloor(index: i32): Bytes {
    return this.part<Bytes>(NOISE_FLOORS + (index + 1) * LEVEL_ROW);
  }

  /** The gains of a past slot, and after them its noise levels. The rows form a ring. */
  @inline
  pastGains(row: i32): Floats {
    return this.part<Floats>(PAST_GAINS).from((row & (SMOOTHED_SLOTS - 1)) * 2 * BAND_VALUES);
  }

  @inline
  get pastSamples(): Floats {
    return this.part<Floats>(PAST_SAMPLES);
  }

  /** The rows from slot `-PREDICTION_ORDER` of the next frame up to the first that its analysis gives. */
  @inline
  get pastRows(): Subbands {
    return this.part<Subbands>(PAST_ROWS);
  }

  @inline
  get pastSynthesis(): Subbands {
    return this.part<Subbands>(PAST_SYNTHESIS);
  }
}
