// The constants that were tuned for quality. docs/mp3.md says how it is measured.

import { Floats } from '../../memory/views';
import { Settings } from '../../psychoacoustics/settings';

/** What is added to a magnitude before it is rounded down, and the least magnitude that does not become 0. */
export const ROUNDING: f32 = 0.44;
export const DEAD_ZONE: f32 = 0.65;

/** The bits of a line are taken to be so many for each doubling of its magnitude plus 1, and more if it is not 0. */
export const BITS_PER_DOUBLING: f32 = 0.9;
export const BITS_PER_NONZERO: f32 = 0.6;
/** What a line costs in a band that is coded, beyond one that is left out. */
export const BITS_PER_LINE: f32 = 0.1;
/** The bits that are worth as much as noise at the threshold in one line. */
export const NOISE_BITS: f32 = 0.72;
/** The sound around a band fills a hole in it up to this share of its energy. */
export const HOLE_DEPTH: f32 = 0.1;

/** Mid/side is chosen where its perceptual entropy is less than so many times that of left and right. */
export const MID_SIDE_BIAS: f32 = 1.08;

/** How full the reservoir is kept, how hard the level is pushed to keep it so, and how fast the usual level follows. */
export const RESERVOIR_GOAL: f32 = 0.65;
export const RESERVOIR_PRESSURE: f32 = 1.2;
export const LEVEL_TRACKING: f32 = 0.05;
/** A frame whose level is further below the usual one counts as if it were only so far. */
export const LARGEST_DROP: f32 = 1;

/** Above 16 kHz there is no scale factor, so less noise there would cost bits in all other bands too. */
const OFFSETS_DB = changetype<Floats>(memory.data<f32>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 6]));

export function tuneModel(settings: Settings, isShort: bool): void {
  settings.setDefaults();
  settings.ratioDb = isShort ? 19 : 20;
  settings.widthPower = 1.05;
  settings.offsetsDb = OFFSETS_DB;
  settings.quietDb = -90;
  settings.quietShape = 0.2;
  settings.maxRise = isShort ? 8 : 4;
  settings.minShare = isShort ? 0.1 : 0.3;
  settings.attackDecay = 0.85;
  settings.attackFloor = 1e-7;
}
