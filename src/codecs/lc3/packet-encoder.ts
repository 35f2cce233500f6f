// Turns audio into timed LC3 packets.

import type { EncoderFactory, PacketEncoder } from '../../core/codec.js';
import { frameEncoder } from '../frame-stream.js';
import { codedFormat, type FrameSettings } from './coded-format.js';
import { Lc3Config, type Lc3Options } from './config.js';
import { Lc3Encoder } from './encoder.js';

export function lc3PacketEncoder(options: Lc3Options): PacketEncoder {
  const encoder = new Lc3Encoder(options);
  const { sampleRate, channels, frameDurationMs, highResolution, pcmSampleRate } = encoder.config;
  const coded = { sampleRate, channels, frameDurationMs, highResolution };
  const { frameSize, delay } = new Lc3Config(coded);
  const { bitrate, packetBytes } = encoder;
  return frameEncoder(
    encoder,
    { codec: 'lc3', ...coded, delay, bitrate, packetBytes },
    frameSize,
    pcmSampleRate,
  );
}

export const lc3Encoding: EncoderFactory<FrameSettings> = {
  options: ['bitrate', 'frameDurationMs', 'highResolution'],
  create: (source, options) => lc3PacketEncoder(codedFormat(source, options)),
};
