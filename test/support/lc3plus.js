import { Lc3plusConfig, Lc3plusDecoder } from 'timbrel/lc3plus';
import { join } from './signals.js';

export const LC3PLUS_MODES = [
  ...[8000, 16000, 24000, 32000, 44100, 48000].map((sampleRate) => ({ sampleRate, highResolution: false })),
  ...[48000, 96000].map((sampleRate) => ({ sampleRate, highResolution: true })),
].flatMap((format) =>
  [1.25, 2.5, 5, 7.5, 10]
    .filter((duration) => duration > 1.25 || (format.sampleRate > 8000 && !format.highResolution))
    .map((frameDurationMs) => ({ ...format, frameDurationMs })),
);

/** Interleaved, and without the delay. */
export function decodeAll(options, packets) {
  const decoder = new Lc3plusDecoder(options);
  const samples = join(packets.map((packet) => decoder.decode(packet)));
  decoder.dispose();
  return samples.subarray(new Lc3plusConfig(options).delay * decoder.channels);
}
