// The constants that were found by trial. docs/aac.md says on which clips and by which measure.

import { Settings } from '../../psychoacoustics/settings';

/** A magnitude is rounded up from 1 minus this. Less than a half saves more bits than it adds noise. */
export const ROUNDING: f32 = 0.38;
/** What the loss of a band's energy costs, beside the noise. It keeps holes out of the spectrum. */
export const HOLE_COST: f32 = 5;
/** The scale factors that are tried for a band lie around its estimate plus this. */
export const FACTOR_OFFSET: f32 = 1;
/** A band of this many lines tries fewer scale factors, since its best one is plainer. */
export const WIDE_LINES: i32 = 32;
/** About what a band's scale factor and its share of a section take. */
export const BAND_BITS: f32 = 3;
/** Lines are tried only where silence would cost more than these bits, for the band and for each line. */
export const LEAST_BAND_BITS: f32 = 7;
export const LEAST_LINE_BITS: f32 = 0.6;

/** Noise stands in for bands from this frequency on. */
export const NOISE_LOWEST_HZ: f32 = 4000;
/** Noise in the place of a noise-like band counts as an error of this share of its energy. */
export const NOISE_COST: f32 = 1;
/** That share grows by this much for a band whose energy is in one line, and for channels that are the same. */
export const NOISE_TONAL_COST: f32 = 3;
export const NOISE_COHERENT_COST: f32 = 2;
/** About what the energy of such a band and its share of a section take. */
export const NOISE_BITS: f32 = 4;

/** TNS filters the lines from this frequency on, where that divides their energy by at least the least gain. */
export const TNS_LOWEST_HZ: f32 = 1400;
export const TNS_LONG_LEAST_GAIN: f32 = 1.15;
export const TNS_SHORT_LEAST_GAIN: f32 = 1.4;
export const TNS_LONG_ORDER: i32 = 8;
export const TNS_SHORT_ORDER: i32 = 3;
/** A channel goes without a filter that would give its noise this many times the energy of its lines. */
export const TNS_MOST_GROWTH: f32 = 3;
/** The higher this is, the less closely the noise follows the envelope. */
export const TNS_SMOOTHING: f32 = 0.005;

/** A short window starts a group if that saves this many bits in each channel. */
export const GROUP_BITS: f32 = 35;

/** How full the reservoir is to be on average, and how far the noise level rises from a full one to an empty one. */
export const USUAL_FULLNESS: f32 = 0.6;
export const LEVEL_RANGE: f32 = 2;
/** The share by which the usual noise level follows that of each frame. */
export const LEVEL_TRACKING: f32 = 0.05;
/** A frame counts as at most this far below the usual level. */
export const MAX_FALL: f32 = 1.5;

export const settings = changetype<Settings>(memory.data(offsetof<Settings>(), 16));

export function prepareSettings(): void {
  settings.setDefaults();
  settings.widthPower = 1;
  settings.quietDb = -101;
  settings.attackRatio = 6;
}
