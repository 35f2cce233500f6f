// Turns audio into timed ALAC packets.

import { alacEncoderHeap } from '../../../bindings/alac/encoder.js';
import { warnOnConsole } from '../../../bindings/options.js';
import type { AudioFormat, EncoderFactory } from '../../core/codec.js';
import { toReplayGain } from '../../metadata/gain-tags.js';
import { missingSpeakers } from '../../pcm/layouts.js';
import { speakersOf } from '../../pcm/speakers.js';
import {
  bitsToKeep,
  checkLosslessChannels,
  type LosslessFileOptions,
  LosslessPacketEncoder,
} from '../lossless-encoding.js';
import { ALAC_BITS, AlacEncoder, type AlacEncoderOptions } from './encoder.js';
import { MASKS } from './head.js';

/**
 * ALAC has one set of speakers for each number of channels. Silent ones are added until each channel has its own. Where
 * that does not help, the channels are stored in their order, because a mix could not be undone.
 */
function layoutFor(source: AudioFormat, options: LosslessFileOptions): { channels: number; mask: number } {
  const channels = checkLosslessChannels('ALAC', source, options);
  const own = MASKS[channels - 1];
  if (channels !== source.channels || source.channelMask === 0) return { channels, mask: own };
  const candidates = options.channels === undefined && channels > 2 ? MASKS.slice(channels - 1) : [own];
  const mask = candidates.find((each) => missingSpeakers(source.channelMask, each) === 0);
  if (mask) return { channels: speakersOf(mask).length, mask };
  const { onWarning = warnOnConsole } = options;
  onWarning(
    `The ${channels} channels are for the speakers 0x${source.channelMask.toString(16)}, which ALAC cannot name. ` +
      `They were stored unchanged, and players will take them as 0x${own.toString(16)}.`,
  );
  return { channels, mask: source.channelMask };
}

export const alacEncoding: EncoderFactory<LosslessFileOptions> = {
  options: ['bits', 'dither'],
  inherit: toReplayGain,
  create(source, options) {
    const { sampleRate = source.sampleRate, dither } = options;
    const { channels, mask } = layoutFor(source, options);
    const least = options.bits === undefined ? bitsToKeep('ALAC', alacEncoderHeap(), source, options) : 0;
    const bits = (options.bits ?? ALAC_BITS.find((each) => each >= least)) as AlacEncoderOptions['bits'];
    return new LosslessPacketEncoder('alac', new AlacEncoder({ sampleRate, channels, bits, dither }), mask);
  },
};
