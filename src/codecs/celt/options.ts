import { inRange } from '../../../bindings/c-values.js';
import { type CeltMode, celtMode, FRAME_SIZES, SAMPLE_RATES } from '../../../bindings/celt/mode.js';
import { checkChoice, checkInteger } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { checkOptions } from '../../../bindings/options.js';
import type { CodecOptions } from '../codec.js';

/** Packets state none of these, so both sides have to agree on them. `sampleRate` is from 32000 to 96000. */
export interface CeltOptions extends CodecOptions {
  /** The samples of each channel in a frame: an even number from 64 to 1024, and 256 by default. */
  readonly frameSize?: number;
}

export function checkFormat(
  options: CeltOptions,
  names: readonly string[],
): [mode: CeltMode, channels: number] {
  checkOptions(options, ['sampleRate', 'channels', 'frameSize', 'pcmFormat', ...names]);
  const { sampleRate, channels = 1, frameSize = 256 } = options;
  checkInteger('sampleRate', sampleRate, ...SAMPLE_RATES);
  checkChoice('channels', channels, [1, 2]);
  if (!inRange(frameSize, ...FRAME_SIZES) || frameSize % 2 !== 0)
    throw wrongArgument('frameSize', `an even number from ${FRAME_SIZES.join(' to ')}`, frameSize);
  return [celtMode(sampleRate, frameSize), channels];
}
