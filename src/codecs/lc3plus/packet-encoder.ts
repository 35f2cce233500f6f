// Turns audio into timed LC3plus packets.

import type { EncoderFactory } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { frameEncoder } from '../frame-stream.js';
import { codedFormat, type FrameSettings } from '../lc3/coded-format.js';
import { Lc3plusEncoder, type Lc3plusEncoderOptions } from './encoder.js';

export function configOf({ config, bitrate, packetBytes, delay }: Lc3plusEncoder): CodecConfig {
  const { sampleRate, channels, frameDurationMs, highResolution } = config;
  const mode = { frameDurationMs, highResolution, protected: config.protected };
  return { codec: 'lc3plus', sampleRate, channels, ...mode, delay, bitrate, packetBytes };
}

type Settings = FrameSettings & Pick<Lc3plusEncoderOptions, 'protectionMode' | 'bandwidthHz' | 'lfeChannels'>;

export const lc3plusEncoding: EncoderFactory<Settings> = {
  options: ['bitrate', 'frameDurationMs', 'highResolution', 'protectionMode', 'bandwidthHz', 'lfeChannels'],
  create(source, options) {
    const { protectionMode, bandwidthHz, lfeChannels } = options;
    const encoder = new Lc3plusEncoder({
      ...codedFormat(source, options),
      protectionMode,
      bandwidthHz,
      lfeChannels,
    });
    return frameEncoder(encoder, configOf(encoder), encoder.frameSize);
  },
};
