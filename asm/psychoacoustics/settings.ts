// The psychoacoustic model that the MP3 and AAC encoders share. It works on the codec's own MDCT lines.
//
// An encoder fills in `Settings`, and prepares a `Layout` for each of its block lengths. For each block, `findAttacks`
// tells whether to use short windows, `findMasking` gives the noise that each band hides, and `followMasking` corrects
// that by the block before. `maskMidSide` and `perceptualEntropy` then help to choose the stereo coding and the bits.
//
// Frequencies are counted in ERBs, the equivalent rectangular bandwidths of the ear's filters (Glasberg and Moore, 1990).

import { Floats } from '../memory/views';

/** `Settings.offsetsDb` has a value for every fourth ERB, from 0 to 44. That is from 0 Hz to 26 kHz. */
export const OFFSET_POINTS = 12;
export const ERBS_PER_OFFSET = 4;

/** The constants that a codec tunes. A setting that is added later changes nothing while it is 0. */
@unmanaged
export class Settings {
  /** How far the masked noise lies below noise-like sound at 1 kHz. */
  ratioDb: f32;
  /** The masked noise grows with this power of the ERB's width in Hz, since a wide ERB takes more bits to code. */
  widthPower: f32;
  /** `OFFSET_POINTS` values that are added to the masked noise, with straight lines between them. It may be null. */
  offsetsDb: Floats | null;
  /** How fast masking falls towards higher and towards lower frequencies. */
  upwardDbPerErb: f32;
  downwardDbPerErb: f32;
  /** At 1, the valleys between a band's tones set its threshold. At 0, its mean level does. */
  tonality: f32;
  /** The threshold in quiet near 1 kHz: the noise in one ERB, relative to a sine at full scale. */
  quietDb: f32;
  /** At 1, the threshold in quiet follows Terhardt's curve. At 0 it is flat. */
  quietShape: f32;
  /** Masked noise grows with this power of the masker's energy. Below 1, loud bands are coded more exactly than soft ones. */
  loudnessPower: f32;
  /** The level in one ERB, relative to a sine at full scale, at which `loudnessPower` changes nothing. */
  loudnessDb: f32;
  /** Against pre-echo, a threshold is at most this many times that of the block before. */
  maxRise: f32;
  /** That limit lowers a threshold to no less than this share of it. */
  minShare: f32;
  /** Masking outlasts its masker, so a threshold is at least this share of that of the block before. */
  persistence: f32;
  /** An attack has this many times the energy that came before it, after a high-pass filter. */
  attackRatio: f32;
  /** The share of that earlier energy which is left after each segment. */
  attackDecay: f32;
  /** The least mean square of an attack, where full scale is 1. */
  attackFloor: f32;

  /** Sets values to start tuning from. They never change, so a codec may rely on them. */
  setDefaults(): void {
    this.ratioDb = 20;
    this.widthPower = 0.7;
    this.offsetsDb = null;
    this.upwardDbPerErb = 11;
    this.downwardDbPerErb = 17;
    this.tonality = 1;
    this.quietDb = -96;
    this.quietShape = 0.5;
    this.loudnessPower = 0.85;
    this.loudnessDb = -40;
    this.maxRise = 4;
    this.minShare = 0.1;
    this.persistence = 0;
    this.attackRatio = 8;
    this.attackDecay = 0.7;
    this.attackFloor = 1e-6;
  }
}
