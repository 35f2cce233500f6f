// Makes a codec that a user has added look like one of Timbrel's own.

import type { CodecStream, PacketDecoder, PacketTimer } from '../../core/codec.js';
import { checkStoredFormat } from '../../core/limits.js';
import { toTagList } from '../../metadata/tags.js';
import { joinPlanes, newPlanes } from '../../pcm/planes.js';
import { usualMask } from '../../pcm/speakers.js';
import type { DemuxContext } from '../format.js';
import type { OggAudioFormat, OggCodec, OggDecoder } from './added-codecs.js';
import type { OggHeaders } from './headers.js';

function createTimer(decoder: OggDecoder): PacketTimer {
  let before: Uint8Array[] = [];
  return (data) => {
    const frames =
      decoder.countFrames([...before, data]) - (before.length > 0 ? decoder.countFrames(before) : 0);
    if (decoder.resume) before = [data];
    return frames;
  };
}

function streamOf(codec: string, decoder: OggDecoder, format: OggAudioFormat): CodecStream {
  const { sampleRate, channels, channelMask = usualMask(channels), preSkip: delay, preRoll = 0 } = format;
  checkStoredFormat(sampleRate, channels);
  let isUsed = false;
  function createDecoder(): PacketDecoder {
    if (isUsed) decoder.resume?.([]);
    isUsed = true;
    return {
      decode: (packets) =>
        joinPlanes(
          packets.map(({ data }) => decoder.decode(data)),
          channels,
        ),
      conceal: (frames) => decoder.conceal?.(frames) ?? newPlanes(channels, frames),
      finish: () => decoder.finish?.(),
      dispose: () => decoder.reset(),
    };
  }
  return {
    config: { codec, sampleRate, channels, delay },
    format: { sampleRate, channels, channelMask },
    preRoll,
    grid: 1,
    overlaps: decoder.resume !== undefined,
    createTimer: () => createTimer(decoder),
    createDecoder,
  };
}

export async function addedHeaderReader(
  codec: OggCodec,
  { warn, options }: DemuxContext,
): Promise<(packet: Uint8Array) => OggHeaders | undefined> {
  const decoder = await codec.create({ warn, options });
  return (packet) => {
    const format = decoder.readHeader(packet);
    if (!format) return undefined;
    const stream = streamOf(codec.name, decoder, format);
    return { config: stream.config, metadata: { tags: toTagList(format.tags ?? {}), pictures: [] }, stream };
  };
}
