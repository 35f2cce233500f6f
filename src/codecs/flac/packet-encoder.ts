// Turns audio into timed FLAC frames.

import { flacEncoderHeap } from '../../../bindings/flac/encoder.js';
import type { EncoderFactory } from '../../core/codec.js';
import { toReplayGain } from '../../metadata/gain-tags.js';
import { usualMask } from '../../pcm/speakers.js';
import {
  bitsToKeep,
  checkLosslessChannels,
  type LosslessFileOptions,
  LosslessPacketEncoder,
} from '../lossless-encoding.js';
import { FlacEncoder } from './encoder.js';
import { MASK_TAG } from './head.js';

export const flacEncoding: EncoderFactory<LosslessFileOptions & { readonly compressionLevel?: number }> = {
  options: ['bits', 'dither', 'compressionLevel'],
  inherit: (tags) => toReplayGain(tags).filter(([name]) => name.toUpperCase() !== MASK_TAG),
  create(source, options) {
    const { sampleRate = source.sampleRate, dither, compressionLevel } = options;
    const channels = checkLosslessChannels('FLAC', source, options);
    const bits = (options.bits ??
      Math.max(bitsToKeep('FLAC', flacEncoderHeap(), source, options), 4)) as number;
    const encoder = new FlacEncoder({ sampleRate, channels, bits, dither, compressionLevel });
    const mask = channels === source.channels ? source.channelMask : usualMask(channels);
    const stated = `0x${mask.toString(16).toUpperCase().padStart(4, '0')}`;
    return new LosslessPacketEncoder(
      'flac',
      encoder,
      mask,
      mask === usualMask(channels) ? [] : [[MASK_TAG, stated]],
    );
  },
};
