// What the files of LC3 and of LC3plus have in common when they are written.

import { CodecError } from '../../../bindings/error.js';
import { LC3_SAMPLE_RATES, type PacketOptions, type PacketSizes } from '../../codecs/lc3/sizes.js';
import { usualLayoutFor } from '../../codecs/pcm/layouts.js';
import type { Framing } from '../../containers/framing.js';
import type { Lc3Header } from '../../containers/lc3-file.js';
import type { EncodeOptions } from '../format.js';
import type { Link } from '../track.js';

/** Unless a rate is asked for, the source's is raised to the next that the codec has. */
export function codedFormat(
  source: Link,
  options: Omit<EncodeOptions, 'format'>,
): PacketOptions & { frameDurationMs?: number } {
  const { sampleRate, bitrate, frameDurationMs } = options;
  const { channels } = usualLayoutFor(source, options.channels);
  const highResolution = options.highResolution ?? (sampleRate ?? source.sampleRate) === 96000;
  const rates = highResolution
    ? [48000, 96000]
    : LC3_SAMPLE_RATES.slice(frameDurationMs === 1.25 ? 1 : 0, -1);
  const nearest = rates.find((rate) => rate >= source.sampleRate) ?? rates[rates.length - 1];
  return { sampleRate: sampleRate ?? nearest, channels, bitrate, frameDurationMs, highResolution };
}

/** Refuses packets that are too large for the file. */
export function headerFor(
  config: PacketSizes,
  isProtected: boolean,
  { maxPacketBytes }: Framing,
): Omit<Lc3Header, 'length'> {
  const { sampleRate, channels, frameDurationMs, highResolution, packetBytes } = config;
  if (packetBytes > maxPacketBytes) {
    const found = `${channels} channels at this bitrate make packets of ${packetBytes} bytes`;
    throw new CodecError('limit', `${found}, and this kind of file holds ${maxPacketBytes} at most.`);
  }
  return {
    sampleRate,
    bitrate: config.bitrateFor(packetBytes),
    channels,
    frameDurationMs,
    highResolution,
    protected: isProtected,
  };
}
