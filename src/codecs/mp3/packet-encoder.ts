// Turns audio into timed MP3 packets.

import type { EncoderFactory } from '../../core/codec.js';
import { type FrameSource, frameEncoder } from '../frame-stream.js';
import { CODEC_DELAY, LEAD_IN, Mp3Encoder } from './encoder.js';
import { hasBitrate, type Mp3EncoderSettings } from './encoder-settings.js';
import { RISING_RATES } from './frames.js';

/** The audio's rate or the next higher one that MP3 has, or else the nearest that has the bitrate. */
function chooseRate(sourceRate: number, { bitrate, vbr }: Mp3EncoderSettings): number {
  const fitting = RISING_RATES.filter(
    (rate) => bitrate !== undefined && hasBitrate(rate, bitrate, vbr === true),
  );
  const rates = fitting.length > 0 ? fitting : RISING_RATES;
  return rates.find((rate) => rate >= sourceRate) ?? rates[rates.length - 1];
}

/** A file has no use for the silent frames that the encoder starts with. */
function withoutLeadIn(encoder: Mp3Encoder): FrameSource {
  let silent = LEAD_IN / encoder.frameSize;
  const isNeeded = () => silent-- <= 0;
  return {
    push: (planes) => encoder.push(planes).filter(isNeeded),
    flush: () => encoder.flush().filter(isNeeded),
    dispose: () => encoder.dispose(),
  };
}

export const mp3Encoding: EncoderFactory<Mp3EncoderSettings> = {
  options: ['bitrate', 'vbr', 'quality', 'lowpassHz'],
  create(source, options) {
    const { bitrate, vbr, quality, lowpassHz } = options;
    const { sampleRate = chooseRate(source.sampleRate, options), channels = Math.min(source.channels, 2) } =
      options;
    const encoder = new Mp3Encoder({ sampleRate, channels, bitrate, vbr, quality, lowpassHz });
    const config = { codec: 'mp3', sampleRate, channels, delay: CODEC_DELAY };
    return frameEncoder(withoutLeadIn(encoder), config, encoder.frameSize);
  },
};
