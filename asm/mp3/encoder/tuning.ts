// The constants that were tuned for quality. docs/mp3.md says how.

import { Floats } from '../../memory/views';
import { Settings } from '../../psychoacoustics/settings';

/** What is added to a magnitude before it is rounded down, and the least magnitude that does not become 0. */
export const ROUNDING: f32 = 0.44;
export const DEAD_ZONE: f32 = 0.6;

/** The bits of a line are taken to be so many for each doubling of its magnitude plus 1, and more if it is not 0. */
export const BITS_PER_DOUBLING: f32 = 1.2;
export const BITS_PER_NONZERO: f32 = 1.2;
/** What a line costs in a band that is coded, beyond one that is left out. */
export const BITS_PER_LINE: f32 = 0.1;
/** The bits that are worth as much as noise at the threshold in one line. */
export const NOISE_BITS: f32 = 0.72;
/** How much more a change of a band's energy counts than noise does. This keeps bands from fading or dropping out. */
export const ENERGY_WEIGHT: f32 = 1;
/** A hole is heard down to this share of the band's energy, and to this share of what is too quiet to mask anything. */
export const HOLE_DEPTH: f32 = 0.01;
export const HOLE_FLOOR: f32 = 1;
/** The highest band has no scale factor, and would come and go if a hole in it did not count so many times. */
export const TOP_HOLE: f32 = 1;

/** Mid/side is chosen where it takes less than this share of the bits of left and right. */
export const MID_SIDE_SHARE: f32 = 1;

/** How full the reservoir is kept, how hard the level is pushed to keep it so, and how fast the usual level follows. */
export const RESERVOIR_GOAL: f32 = 0.7;
export const RESERVOIR_PRESSURE: f32 = 0.7;
export const LEVEL_TRACKING: f32 = 0.05;
/** A frame whose level is further below the usual one counts as if it were only so far. */
export const LARGEST_DROP: f32 = 1;

export const WIDTH_POWER: f32 = 0.7;
export const UPWARD: f32 = 11;
export const DOWNWARD: f32 = 17;
export const TONALITY: f32 = 1;
export const QUIET: f32 = -96;
export const QUIET_SHAPE: f32 = 0.5;
export const LOUDNESS_POWER: f32 = 0.85;
export const MAX_RISE: f32 = 4;
export const MIN_SHARE: f32 = 0.1;
export const PERSISTENCE: f32 = 0;
export const ATTACK_RATIO: f32 = 8;
export const ATTACK_DECAY: f32 = 0.7;
export const ATTACK_FLOOR: f32 = 1e-6;
export const SHORT_RATIO: f32 = 20;
export const SHORT_RISE: f32 = 4;
export const SHORT_SHARE: f32 = 0.1;
export const SHORT_PERSISTENCE: f32 = 0;
export const OFFSETS_DB = changetype<Floats>(memory.data<f32>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]));

export function tuneModel(settings: Settings, isShort: bool): void {
  settings.setDefaults();
  settings.ratioDb = isShort ? SHORT_RATIO : 20;
  settings.widthPower = WIDTH_POWER;
  settings.offsetsDb = OFFSETS_DB;
  settings.upwardDbPerErb = UPWARD;
  settings.downwardDbPerErb = DOWNWARD;
  settings.tonality = TONALITY;
  settings.quietDb = QUIET;
  settings.quietShape = QUIET_SHAPE;
  settings.loudnessPower = LOUDNESS_POWER;
  settings.maxRise = isShort ? SHORT_RISE : MAX_RISE;
  settings.minShare = isShort ? SHORT_SHARE : MIN_SHARE;
  settings.persistence = isShort ? SHORT_PERSISTENCE : PERSISTENCE;
  settings.attackRatio = ATTACK_RATIO;
  settings.attackDecay = ATTACK_DECAY;
  settings.attackFloor = ATTACK_FLOOR;
}
