// Turns audio into timed AAC packets.

import { CodecError } from '../../../bindings/error.js';
import type { AudioFormat, EncoderFactory } from '../../core/codec.js';
import { usualLayoutFor } from '../../pcm/layouts.js';
import { frameEncoder } from '../frame-stream.js';
import { AacEncoder } from './encoder.js';
import { AAC_SETTING_NAMES, type AacEncoderSettings, MAX_ENCODED_CHANNELS } from './encoder-settings.js';
import { AAC_RATES } from './head.js';
import { type AacLayout, configuredLayout } from './layout.js';

const maskOf = (channels: number): number => (configuredLayout(channels) as AacLayout).channelMask;

/** The fewest channels that have a speaker for each of the source's. AAC's four are not quadraphonic, so that takes five. */
function channelsFor(source: AudioFormat): number {
  if (source.channels === 4 && [0, maskOf(4)].includes(source.channelMask)) return 4;
  const { channels } = usualLayoutFor(source);
  if (channels <= MAX_ENCODED_CHANNELS) return channels === 4 ? 5 : channels;
  throw new CodecError(
    'invalid-argument',
    `AAC is written with the speakers of 5.1 at most, and this audio needs ${channels} channels. Ask for 6 channels or fewer to mix it down.`,
  );
}

/** A rate that AAC lacks is raised to the next that it has, and one above them all is lowered. FAAD lacks 7350. */
function rateFor({ sampleRate }: AudioFormat): number {
  return AAC_RATES.filter((rate) => rate >= Math.max(sampleRate, 8000)).at(-1) ?? AAC_RATES[0];
}

export const aacEncoding: EncoderFactory<AacEncoderSettings> = {
  options: AAC_SETTING_NAMES,
  create(source, options) {
    const {
      sampleRate = rateFor(source),
      channels = channelsFor(source),
      bitrate,
      quality,
      lowpassHz,
    } = options;
    const encoder = new AacEncoder({ sampleRate, channels, bitrate, quality, lowpassHz });
    const { description, delay, frameSize } = encoder;
    return {
      ...frameEncoder(encoder, { codec: 'aac', sampleRate, channels, description, delay }, frameSize),
      input: { sampleRate, channels, channelMask: maskOf(channels) },
    };
  },
};
