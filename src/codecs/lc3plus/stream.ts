// LC3plus as the pipeline sees it.

import type { CodecStream, StreamContext } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { frameStream } from '../frame-stream.js';
import { PRE_ROLL_SECONDS } from '../lc3/sizes.js';
import { Lc3plusConfig, type Lc3plusOptions } from './config.js';
import { Lc3plusDecoder } from './decoder.js';

export function decoderOptionsOf(config: Omit<CodecConfig, 'codec'>): Lc3plusOptions {
  const { sampleRate, channels, frameDurationMs, highResolution } = config;
  return { sampleRate, channels, frameDurationMs, highResolution, protectionMode: config.protected ? 1 : 0 };
}

export function openLc3plusStream(config: CodecConfig, { warn }: StreamContext): CodecStream {
  const options = decoderOptionsOf(config);
  const checked = new Lc3plusConfig(options);
  const { sampleRate, channels, frameDurationMs, highResolution, frameSize, delay } = checked;
  const details = { frameDurationMs, highResolution, protected: checked.protected };
  const frames = {
    sampleRate,
    frameSize,
    preRoll: PRE_ROLL_SECONDS * sampleRate,
    details,
    createDecoder: () => new Lc3plusDecoder(options),
  };
  return frameStream({ codec: 'lc3plus', sampleRate, channels, ...details, delay }, frames, warn);
}
