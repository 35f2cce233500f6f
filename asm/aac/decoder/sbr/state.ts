// The state of one SCE, CPE or LFE element.

import { STEREO_BYTES, Stereo } from '../ps/state';
import { BANDS_BYTES, Bands } from './bands';
import { CHANNEL_BYTES, Channel } from './channel';

/** What the core decodes for a state, and what comes out. */
export const enum SbrElement {
  /** An SCE or LFE element that stays one channel. Parametric stereo in it is skipped. */
  Mono = 0,
  /** A CPE element. */
  Pair = 1,
  /** An SCE element that gives two channels: parametric stereo where there is any, and else the same in both. */
  MonoToStereo = 2,
}

const BANDS_OFFSET = 32;
const CHANNELS_OFFSET = BANDS_OFFSET + BANDS_BYTES;
/** The size of a state for `SbrElement.Mono`. */
export const MONO_BYTES = CHANNELS_OFFSET + CHANNEL_BYTES;

@unmanaged
export class Sbr {
  element: SbrElement;
  /** The rate that the frequency tables are made for. */
  rate: i32;
  /** The QMF slots of a frame, which are 32 or 30. */
  slots: i32;
  /** The last header whose payload was sound, which `bands` are made from. */
  header: i32;
  /** The number of the next frame. */
  frame: i32;
  downsampled: bool;
  /** Whether `frame` counts from the stream's first header, and not from wherever decoding began. */
  isNumbered: bool;
  /** Whether `header` has come since the state was started or restarted. */
  hasFreshHeader: bool;
  /** Whether the second channel's levels are the balance between the two, and the first channel's their sum. */
  isCoupled: bool;

  @inline
  get bands(): Bands {
    return changetype<Bands>(changetype<usize>(this) + BANDS_OFFSET);
  }

  /** The channels that the core decodes. */
  @inline
  get channels(): i32 {
    return this.element === SbrElement.Pair ? 2 : 1;
  }

  @inline
  channel(index: i32): Channel {
    return changetype<Channel>(changetype<usize>(this) + usize(CHANNELS_OFFSET + index * CHANNEL_BYTES));
  }

  /** Only `SbrElement.MonoToStereo` has this. */
  @inline
  get stereo(): Stereo {
    return changetype<Stereo>(this.channel(1));
  }
}

/** The size of a state, which is a multiple of 16. */
export function sbrBytes(element: SbrElement): usize {
  if (element === SbrElement.Mono) return MONO_BYTES;
  return MONO_BYTES + (element === SbrElement.Pair ? CHANNEL_BYTES : STEREO_BYTES);
}
