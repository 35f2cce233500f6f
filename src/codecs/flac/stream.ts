// FLAC as the pipeline sees it: a packet is a frame.

import type { CodecStream, StreamContext } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { maskFor } from '../../pcm/speakers.js';
import { MASK_TAG, readFrameHeader, streamInfoOf } from './head.js';
import { FlacPacketDecoder } from './packet-decoder.js';

export function openFlacStream(config: CodecConfig, { metadata, warn }: StreamContext): CodecStream {
  const info = streamInfoOf(config);
  const { sampleRate, channels, bits } = info;
  const tag = metadata.tags.find(([name]) => name.toUpperCase() === MASK_TAG);
  const channelMask = maskFor(channels, Number(tag?.[1]) >= 0 ? Number(tag?.[1]) : undefined);
  return {
    config: { ...config, sampleRate, channels },
    format: { sampleRate, channels, channelMask, bits, lossless: true },
    preRoll: 0,
    grid: 1,
    createTimer: () => (data) => readFrameHeader(data, info)?.size ?? 0,
    createDecoder: () => new FlacPacketDecoder(info, warn),
  };
}
