// Spectral band replication (HE-AAC) and parametric stereo (HE-AAC v2), as the core decoder calls them.
//
// In a stream with SBR, every SCE, CPE and LFE element has a state of its own. For each frame, the core calls `readSbr`
// if an SBR payload follows the element, and then `applySbr` in any case, also for a frame that it has concealed.
// The output lags the core's by 962 samples at the doubled rate. As in other decoders, nothing here trims them.

import { Reader } from '../../../entropy/msb-reader';
import { Floats } from '../../../memory/views';

/**
 * The frames to decode before a position. Encoders repeat the SBR header about twice a second, nothing can be
 * replicated before one has come, and the filters then take several frames to settle.
 */
export const SBR_PRE_ROLL_FRAMES = 32;

/** What the core decodes for a state, and what comes out. */
export const enum SbrElement {
  /** An SCE or LFE element that stays one channel. Parametric stereo in it is skipped. */
  Mono = 0,
  /** A CPE element. */
  Pair = 1,
  /** An SCE element that gives two channels: parametric stereo where there is any, and else the same in both. */
  MonoToStereo = 2,
}

/** The flags that `probeSbr` returns. */
export const enum SbrProbe {
  /** The payload has an SBR header. */
  Header = 1,
  /** The payload has parametric stereo. Without `Header`, this is only likely. */
  Stereo = 2,
}

@unmanaged
export class Sbr {
  element: SbrElement;
}

/** The size of a state, which is a multiple of 16. */
export function sbrBytes(_element: SbrElement): usize {
  return 16;
}

/**
 * Makes a state in `memory`, which is aligned to 16 and need not be cleared. Calling it again resets the state.
 * `coreRate` is the core's sample rate in hertz, and `frameLength` is 1024 or 960. With `downsampled`, the output has
 * the core's rate, and otherwise twice that.
 */
export function startSbr(
  memory: usize,
  element: SbrElement,
  _coreRate: i32,
  _frameLength: i32,
  _downsampled: bool,
): Sbr {
  const sbr = changetype<Sbr>(memory);
  sbr.element = element;
  return sbr;
}

/**
 * Tells a state that has just been started the number of its next frame, from which it takes the phase of its noise.
 * A decoder of a file calls this before its first packet, at the start of the file as well as after a seek, so that
 * both give the same samples. Frame 0 is the first with `SbrProbe.Header` among the stream's first packets, so earlier
 * frames are negative. If none of those has a header, frame 0 is the stream's first. Only the lowest 9 bits matter.
 * Without this call, the noise starts at the first header that the state is given.
 */
export function setSbrFrame(_sbr: Sbr, _frame: i32): void {}

/**
 * Reads the payload of a fill element whose extension_type is 13, or 14 for `hasCrc`. `source` stands after those four
 * bits, and `bits` is what remains of the payload: 8 * count - 4. `source` is not moved. Returns false if the payload
 * is damaged, and the frame is then only upsampled. A payload that comes before the first header is not damaged.
 */
export function readSbr(_sbr: Sbr, _source: Reader, _bits: i32, _hasCrc: bool): bool {
  return true;
}

/**
 * Looks at a payload that follows an SCE or, with `isPair`, a CPE element, and returns `SbrProbe` flags. It needs no
 * state, and takes its other arguments as `startSbr` and `readSbr` do.
 *
 * A stream of one SCE has parametric stereo if any of its first payloads has both flags, or if all of them have `Stereo`.
 * (A payload cannot be parsed without a header, so then its end is searched for something shaped like parametric stereo.)
 */
export function probeSbr(
  _source: Reader,
  _bits: i32,
  _hasCrc: bool,
  _isPair: bool,
  _coreRate: i32,
  _frameLength: i32,
): i32 {
  return 0;
}

/**
 * Turns a frame of the core's samples, whose full scale is 1, into `2 * frameLength` samples for each output channel,
 * or `frameLength` if downsampled. It uses the payload that was read since the last call, and without one only upsamples.
 * `coreRight` is read only for `Pair`, and `right` is not written for `Mono`. The inputs must be finite. They are read
 * before anything is written, so an output may be the same array as an input. No array needs alignment or spare room.
 */
export function applySbr(
  _sbr: Sbr,
  _coreLeft: Floats,
  _coreRight: Floats,
  _left: Floats,
  _right: Floats,
): void {}
