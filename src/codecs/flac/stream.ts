// FLAC as the pipeline sees it: a packet is a frame.

import type { CodecStream, PacketDecoder, StreamContext } from '../../core/codec.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { timeOf, type Warn } from '../../core/warnings.js';
import { joinPlanes, newPlanes, type Planes } from '../../pcm/planes.js';
import { maskFor } from '../../pcm/speakers.js';
import { FlacFrameDecoder } from './frame-decoder.js';
import { readFrameHeader, type StreamInfo, streamInfoOf } from './head.js';

function createDecoder(info: StreamInfo, warn: Warn): PacketDecoder {
  const decoder = new FlacFrameDecoder(info);
  let end = 0;
  function decodeFrame({ data, position }: Packet): Planes {
    const header = readFrameHeader(data, info);
    const planes = header && decoder.decode(data, header);
    if (header) end = header.start + header.size;
    // Some muxers end a stream with an empty packet.
    if (!planes && data.length > 0) warn(`The file is damaged at ${timeOf(position, info.sampleRate)}.`);
    return planes ?? newPlanes(info.channels, header?.size ?? 0);
  }
  return {
    decode(packets) {
      const parts = packets.map(decodeFrame);
      return parts.length === 1 ? parts[0] : joinPlanes(parts, info.channels);
    },
    finish: () => decoder.verify(end, warn),
    dispose: () => decoder.dispose(),
  };
}

export function openFlacStream(config: CodecConfig, { metadata, warn }: StreamContext): CodecStream {
  const info = streamInfoOf(config);
  const { sampleRate, channels, bits } = info;
  const tag = metadata.tags.find(([name]) => name.toUpperCase() === 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK');
  const channelMask = maskFor(channels, Number(tag?.[1]) >= 0 ? Number(tag?.[1]) : undefined);
  return {
    config: { ...config, sampleRate, channels },
    format: { sampleRate, channels, channelMask, bits, lossless: true },
    preRoll: 0,
    grid: 1,
    createTimer: () => (data) => readFrameHeader(data, info)?.size ?? 0,
    createDecoder: () => createDecoder(info, warn),
  };
}
