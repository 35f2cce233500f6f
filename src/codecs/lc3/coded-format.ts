import type { AudioFormat, Conversion } from '../../core/codec.js';
import { usualLayoutFor } from '../../pcm/layouts.js';
import { LC3_SAMPLE_RATES, type PacketOptions } from './sizes.js';

/** The settings that files of LC3 and of LC3plus have in common. */
export interface FrameSettings {
  readonly bitrate?: number;
  readonly frameDurationMs?: number;
  readonly highResolution?: boolean;
}

/** Unless a rate is asked for, the source's is raised to the next that the codec has. */
export function codedFormat(
  source: AudioFormat,
  options: FrameSettings & Conversion,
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
