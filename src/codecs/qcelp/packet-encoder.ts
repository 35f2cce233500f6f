// Turns audio into timed QCELP packets. No file of them states a delay, so the delay counts as audio.

import type { EncoderFactory } from '../../core/codec.js';
import { frameEncoder } from '../frame-stream.js';
import { QcelpEncoder, type QcelpEncoderSettings } from './encoder.js';
import { FRAME_SIZE, QCELP_CONFIG } from './packets.js';

export const qcelpEncoding: EncoderFactory<QcelpEncoderSettings & { readonly bitrate?: number }> = {
  options: ['bitrate', 'reducedRateMode', 'minRate', 'maxRate'],
  create(_source, { sampleRate, channels, bitrate, reducedRateMode, minRate, maxRate }) {
    const encoder = new QcelpEncoder({ sampleRate, channels, bitrate, reducedRateMode, minRate, maxRate });
    return frameEncoder(encoder, QCELP_CONFIG, FRAME_SIZE);
  },
};
