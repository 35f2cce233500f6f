// Spectral band replication (HE-AAC) and parametric stereo (HE-AAC v2), as the core decoder calls them.
//
// In a stream with SBR, every SCE, CPE and LFE element has a state of its own. For each frame, the core calls `readSbr`
// if an SBR payload follows the element, and then `applySbr` in any case, also for a frame that it has concealed.
// The output lags the core's by 962 samples at the doubled rate. As in other decoders, nothing here trims them.

import { Reader } from '../../../entropy/msb-reader';
import { Floats } from '../../../memory/views';
import { applyStereo, passMono, prepareStereo, restartStereo } from '../ps/index';
import { prepareNoise } from './adjuster';
import { openPayload, prepareCodebooks } from './bits';
import { CHANNEL_BYTES } from './channel';
import { NO_HEADER } from './header';
import { nominalRate } from './master-table';
import { BANDS, CORE_BANDS, matrix, secondMatrix } from './matrix';
import { readPayload } from './payload';
import { probeMemory, probePayload } from './probe';
import { prepareAnalysis, takeInput } from './qmf-analysis';
import { prepareSynthesis, synthesize } from './qmf-synthesis';
import { replicate } from './replication';
import { Sbr, SbrElement, sbrBytes } from './state';

export { SbrProbe } from './probe';
export { Sbr, SbrElement, sbrBytes } from './state';

/**
 * The frames to decode before a position. Levels are coded as differences from the frame before, except with a header,
 * which encoders repeat about twice a second. The filters then take up to ten frames to settle to the last bit.
 */
export const SBR_PRE_ROLL_FRAMES = 32;

let isPrepared = false;

function prepare(): void {
  if (isPrepared) return;
  isPrepared = true;
  prepareCodebooks();
  prepareAnalysis();
  prepareSynthesis();
  prepareNoise();
}

/**
 * Makes a state at `address`, which is aligned to 16 and need not be cleared. Calling it again resets the state.
 * `coreRate` is the core's sample rate in hertz, and `frameLength` is 1024 or 960. With `downsampled`, the output has
 * the core's rate, and otherwise twice that.
 */
export function startSbr(
  address: usize,
  element: SbrElement,
  coreRate: i32,
  frameLength: i32,
  downsampled: bool,
): Sbr {
  prepare();
  memory.fill(address, 0, sbrBytes(element));
  const sbr = changetype<Sbr>(address);
  sbr.element = element;
  sbr.rate = nominalRate(coreRate);
  sbr.slots = frameLength / CORE_BANDS;
  sbr.downsampled = downsampled;
  sbr.header = NO_HEADER;
  if (element === SbrElement.MonoToStereo) prepareStereo();
  return sbr;
}

/**
 * Makes a state forget its sound, for a seek or after damage. It keeps the last headers and the phase that the stream began with, so
 * that it can go on at the first frame that is not coded as a difference from an earlier one.
 */
export function restartSbr(sbr: Sbr): void {
  sbr.hasFreshHeader = false;
  for (let i = 0; i < sbr.channels; i++) {
    const channel = sbr.channel(i);
    const origin = channel.sineOrigin;
    memory.fill(changetype<usize>(channel), 0, CHANNEL_BYTES);
    channel.sineOrigin = origin;
    channel.noiseOrigin = origin;
  }
  if (sbr.element === SbrElement.MonoToStereo) restartStereo(sbr.stereo);
}

/**
 * Tells a state that has just been started or restarted the number of its next frame, which gives the phase of its noise.
 * A decoder of a file calls this before its first packet, at the start of the file as well as after a seek, so that
 * both give the same samples. Frame 0 is the first with `SbrProbe.Header` among the stream's first packets, so earlier
 * frames are negative. If none of those has a header, frame 0 is the stream's first.
 * Without this call, the noise starts at the first header that the state is given.
 */
export function setSbrFrame(sbr: Sbr, frame: i32): void {
  sbr.frame = frame;
  sbr.isNumbered = true;
}

/**
 * Reads the payload of a fill element whose extension_type is 13, or 14 for `hasCrc`. `source` stands after those four
 * bits, and `bits` is what remains of the payload: 8 * count - 4. `source` is not moved. Returns false if the payload
 * is damaged, and the frame is then only upsampled. A payload that comes before the first header is not damaged.
 */
export function readSbr(sbr: Sbr, source: Reader, bits: i32, hasCrc: bool): bool {
  openPayload(source, bits, hasCrc);
  return readPayload(sbr);
}

/**
 * Looks at a payload that follows an SCE or, with `isPair`, a CPE element, and returns `SbrProbe` flags. It needs no
 * state, and takes its other arguments as `startSbr` and `readSbr` do.
 *
 * A stream of one SCE has parametric stereo if any of its first payloads has both flags, or if all of them have `Stereo`.
 * (A payload cannot be parsed without a header, so then its end is searched for something shaped like parametric stereo.)
 */
export function probeSbr(
  source: Reader,
  bits: i32,
  hasCrc: bool,
  isPair: bool,
  coreRate: i32,
  frameLength: i32,
): i32 {
  const sbr = startSbr(probeMemory, isPair ? SbrElement.Pair : SbrElement.Mono, coreRate, frameLength, false);
  openPayload(source, bits, hasCrc);
  return probePayload(sbr);
}

/**
 * Turns a frame of the core's samples, whose full scale is 1, into `2 * frameLength` samples for each output channel,
 * or `frameLength` if downsampled. It uses the payload that was read since the last call, and without one only upsamples.
 * `coreRight` is read only for `Pair`, and `right` is not written for `Mono`. The inputs must be finite. They are read
 * before anything is written, so an output may be the same array as an input. No array needs alignment or spare room.
 */
export function applySbr(sbr: Sbr, coreLeft: Floats, coreRight: Floats, left: Floats, right: Floats): void {
  const slots = sbr.slots;
  for (let i = 0; i < sbr.channels; i++)
    takeInput(i, i === 0 ? coreLeft : coreRight, slots, sbr.channel(i).pastSamples);
  const isStereo = sbr.element === SbrElement.MonoToStereo && sbr.stereo.isActive;
  for (let i = 0; i < sbr.channels; i++) {
    const channel = sbr.channel(i);
    replicate(sbr, i);
    if (isStereo) applyStereo(sbr.stereo, slots, channel.pastEnd);
    synthesize(matrix, slots, channel.pastSynthesis, sbr.downsampled, i === 0 ? left : right);
  }
  if (isStereo) {
    synthesize(secondMatrix, slots, sbr.stereo.pastSynthesis, sbr.downsampled, right);
  } else if (sbr.element === SbrElement.MonoToStereo) {
    right.copy(left, slots * (sbr.downsampled ? CORE_BANDS : BANDS));
    passMono(sbr.stereo, sbr.channel(0).pastSynthesis);
  }
  sbr.frame++;
}
