// One channel of one granule, on its way from lines to bits. Blocks are scratch, which all encoders share.

import { Floats, Ints } from '../../memory/views';
import { MASKING_BYTES, Masking } from '../../psychoacoustics/masking';
import { LINES } from '../bands';
import { BlockType } from '../block-types';

/** A frame has up to two granules of two channels. */
export const MAX_BLOCKS = 4;
/** A short block has 13 bands for each of its three windows. */
export const MAX_BANDS = 39;
/** The gains that a band can have, in steps of 1.5 dB. At `UNIT_GAIN`, the quantizer's step is 1. */
export const GAINS = 256;
export const UNIT_GAIN = 210;
/** The index of 24 kHz, and the band that ffmpeg 5.1 starts two lines early at that rate. */
export const DISPUTED_RATE = 4;
export const DISPUTED_BAND = 18;

/** A scale factor band of one window. */
@unmanaged
export class Band {
  /** Its lines in the order of the stream. Those above the low-pass are not counted in `width`. */
  start: i32;
  width: i32;
  /** The sum of its squared lines, and the energy against which the ear hears a change of that. */
  energy: f32;
  heardEnergy: f32;
  /** Its noise if it is left out, with the penalty for the hole. */
  silentNoise: f32;
  /** The reciprocal of the noise that each of its lines hides at level 0. */
  weight: f32;
  /** The gains at which its noise reaches that, by two estimates: for large magnitudes, and for small ones. */
  fineGain: f32;
  coarseGain: f32;
  /** Below the first gain a magnitude is too large to code. From the second on, all of them are 0. */
  leastGain: i32;
  silentGain: i32;
  /** The gains whose `noises` and `bits` are known. Both ends are multiples of 4. */
  measuredFrom: i32;
  measuredTo: i32;

  /** The gain to search around at the current level, or -1 if the band is not worth any bits. */
  wantedGain: i32;
  scalefactor: i32;
  /** The gain that it is quantized with, or -1 if it is left out. */
  gain: i32;

  /** For each gain, the squared error, with a penalty for a change of energy. */
  @inline
  get noises(): Floats {
    return changetype<Floats>(changetype<usize>(this) + BAND_FIELD_BYTES);
  }

  /** For each gain, an estimate of the bits. */
  @inline
  get bits(): Floats {
    return this.noises.from(GAINS);
  }
}

const BAND_FIELD_BYTES = 64;
const BAND_BYTES = BAND_FIELD_BYTES + 8 * GAINS;
/** Vectors may reach beyond the last line. */
const LINE_FLOATS = LINES + 16;
const BLOCK_FIELD_BYTES = 128;
const BLOCK_BYTES = BLOCK_FIELD_BYTES + 16 * LINE_FLOATS + 3 * MASKING_BYTES + MAX_BANDS * BAND_BYTES;

@unmanaged
export class Block {
  type: BlockType;
  bands: i32;
  /** The block of the granule before, if this one may share its scale factors. */
  earlier: Block | null;

  globalGain: i32;
  /** A step of a scale factor is 2 to this power in steps of the gain. */
  scalefacShift: i32;
  hasPreemphasis: bool;
  /** Three bits for each short window, the first at the top. */
  subblockGains: i32;
  /** Four bits for the size of the scale factors in each group, the first at the top. */
  groupBits: i32;
  scalefacCompress: i32;
  /** A bit for each group that is taken from `earlier`, the first at the top. */
  sharedGroups: i32;

  /** The lines at which the three regions of pairs end, and the quadruples. */
  firstEnd: i32;
  secondEnd: i32;
  pairsEnd: i32;
  quadsEnd: i32;
  /** The bands of the first two regions as the side information has them, in seven bits. */
  regionCounts: i32;
  /** Five bits for the table of each region, the first at the top. */
  tables: i32;
  quadTable: i32;
  /** The size of the scale factors and the lines together. */
  bits: i32;

  @inline
  get isShort(): bool {
    return this.type === BlockType.Short;
  }

  @inline
  get windows(): i32 {
    return this.isShort ? 3 : 1;
  }

  @inline
  get spectrum(): Floats {
    return changetype<Floats>(changetype<usize>(this) + BLOCK_FIELD_BYTES);
  }

  /** The lines' magnitudes to the powers 3/4 and 1/4. */
  @inline
  get powered(): Floats {
    return this.spectrum.from(LINE_FLOATS);
  }

  @inline
  get fourthRoots(): Floats {
    return this.spectrum.from(2 * LINE_FLOATS);
  }

  /** The quantized magnitudes. */
  @inline
  get values(): Ints {
    return changetype<Ints>(this.spectrum.from(3 * LINE_FLOATS));
  }

  @inline
  masking(window: i32): Masking {
    return changetype<Masking>(this.spectrum.from(4 * LINE_FLOATS).address + window * MASKING_BYTES);
  }

  /** In the order of the stream, where the three windows of a short band follow each other. */
  @inline
  band(index: i32): Band {
    return changetype<Band>(changetype<usize>(this.masking(3)) + index * BAND_BYTES);
  }
}

const blocks = memory.data(2 * MAX_BLOCKS * BLOCK_BYTES, 64);

/** The blocks of the frame, in the order of the stream. From `MAX_BLOCKS` on there are as many for trials. */
export function blockAt(index: i32): Block {
  return changetype<Block>(blocks + index * BLOCK_BYTES);
}
