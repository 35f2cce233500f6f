// What parametric stereo keeps: the parameters of the frame that was read, and the past of its filters.

import { Quad } from '../../../dsp/butterflies';
import { Bytes, Floats, View } from '../../../memory/views';
import { ROW_BYTES, SLOTS_BEHIND, Subbands } from '../sbr/matrix';

/** The four parameters of a band lie side by side, in this order. */
export const enum Parameter {
  /** The difference in intensity between the channels. */
  Iid,
  /** Their coherence. */
  Icc,
  /** The difference between their phases. */
  Ipd,
  /** The phase of the left channel against the mono signal. */
  Opd,
}

export type Indices = View<i8>;

/** A stream has 10, 20 or 34 stereo bands. Each of 10 is held as two of 20. */
const FEW_BANDS = 20;
export const MANY_BANDS = 34;
/** Arrays of stereo bands have whole vectors, and so a spare band for lanes that carry nothing. */
export const BAND_ROOM = 36;
export const INDEX_ROW = 4 * BAND_ROOM;
/** A frame has up to four envelopes, and one more is added if they stop short of its end. */
const MAX_ENVELOPES = 5;

/** The columns of four subbands, when there are 34 stereo bands. */
export const MAX_COLUMNS = 24;
/** The samples that the decorrelator of a column keeps, at most. */
export const DELAY_ROOM = 14;
/** The hybrid filters reach this many slots to each side. */
export const HYBRID_REACH = 6;

/** The mode of a parameter that is not sent. */
export const OFF = -1;

export function bandCount(hasManyBands: bool): i32 {
  return hasManyBands ? MANY_BANDS : FEW_BANDS;
}

@unmanaged
export class StereoHeader {
  /** A mode from 0 to 5, or `OFF`. Modulo 3, it stands for 10, 20 or 34 bands. From 3 on, the steps are fine. */
  iidMode: i8;
  /** Likewise. From 3 on, the channels are mixed by procedure B. */
  iccMode: i8;
  /** The last `iidMode` that was not `OFF`, which gives the bands of the phases. */
  phaseMode: i8;
  hasExtension: bool;
  hasPhases: bool;
  hasManyBands: bool;
  mixesByRotation: bool;
  isKnown: bool;
}

const BORDERS = 32;
const INDICES = BORDERS + 16;
const PAST_PHASES = INDICES + (1 + MAX_ENVELOPES) * INDEX_ROW;
const MATRICES = PAST_PHASES + INDEX_ROW;
const PAST_LOW_BANDS = MATRICES + BAND_ROOM * 32;
const PAST_SYNTHESIS = PAST_LOW_BANDS + HYBRID_REACH * 64;
const ENERGIES = PAST_SYNTHESIS + SLOTS_BEHIND * ROW_BYTES;
const DELAYS = ENERGIES + 3 * BAND_ROOM * 4;
export const STEREO_BYTES = DELAYS + MAX_COLUMNS * DELAY_ROOM * 32;

@unmanaged
export class Stereo {
  /** The bytes of `header`. */
  headerBits: u64;
  /** The envelopes that have been read for the next frame. With none, the last parameters hold. */
  count: i32;
  /** The end of the spectrum in the frame before, and the end of the bands that were worked on there. */
  pastEnd: i32;
  pastReach: i32;
  /** Whether any parameters have been read. Until then, both channels are the mono signal. */
  isActive: bool;
  /** Whether the filters and `matrices` are those of 34 bands. */
  usedManyBands: bool;
  /** Whether `matrices` are complex. */
  usedPhases: bool;

  @inline
  private part<T>(offset: i32): T {
    return changetype<T>(changetype<usize>(this) + usize(offset));
  }

  @inline
  get header(): StereoHeader {
    return this.part<StereoHeader>(0);
  }

  /** The slot at which each envelope starts, and at which the last ends. */
  @inline
  get borders(): Bytes {
    return this.part<Bytes>(BORDERS);
  }

  /** The quantized parameters of an envelope. Envelope -1 is the last of the frame before. */
  @inline
  indices(envelope: i32): Indices {
    return this.part<Indices>(INDICES + (envelope + 1) * INDEX_ROW);
  }

  /** For each band, the last two indices of IPD and then those of OPD, the older first. */
  @inline
  get pastPhases(): Indices {
    return this.part<Indices>(PAST_PHASES);
  }

  /** The mixing matrix that each band has reached, with h11, h12, h21 and h22 in the lanes. */
  @inline
  get matrices(): Quad {
    return this.part<Quad>(MATRICES);
  }

  /** The lowest eight QMF bands of the last slots, for the hybrid filters. */
  @inline
  get pastLowBands(): Quad {
    return this.part<Quad>(PAST_LOW_BANDS);
  }

  /** That of the right channel. */
  @inline
  get pastSynthesis(): Subbands {
    return this.part<Subbands>(PAST_SYNTHESIS);
  }

  /** The three running energies by which transients are found, in vectors of four bands. */
  @inline
  get energies(): Floats {
    return this.part<Floats>(ENERGIES);
  }

  @inline
  delays(column: i32): Quad {
    return this.part<Quad>(DELAYS).at(column * DELAY_ROOM);
  }

  clearDecorrelator(): void {
    memory.fill(this.energies.address, 0, STEREO_BYTES - ENERGIES);
  }
}
