// What the tests of AAC share.

import { AacDecoder } from 'timbrel/aac';
import { expect } from 'vitest';
import { analyze } from '../plain/aac.js';
import { Bits, forEachBand, NOISE } from './aac-writer.js';
import { join, range, sum } from './signals.js';

export const toPlanes = (samples, channels) =>
  range(channels, (channel) =>
    new Float32Array(samples.length / channels).map((_, i) => samples[i * channels + channel]),
  );

/** Decodes packets of which none may be concealed, to an array for each channel. */
export function decodePackets(options, packets) {
  const decoder = new AacDecoder(options);
  const parts = packets.map((packet, i) => {
    const samples = decoder.decode(packet);
    expect(decoder.concealed, `packet ${i}`).toBe(false);
    return samples;
  });
  decoder.dispose();
  return toPlanes(join(parts), decoder.channels);
}

/**
 * Finds the spectra of a channel again from its samples. For each window of each band, it gives the lines and the
 * band's description. `channels` has the channel's description for each frame.
 */
export function bandsIn(format, channels, samples) {
  const length = format.frameLength ?? 1024;
  return channels.slice(0, -1).flatMap((channel, frame) => {
    if (frame === 0) return [];
    const spectrum = analyze(length, channel, channels[frame - 1].shape, samples, frame * length);
    const found = [];
    forEachBand(format, channel, (band, windows, group, index) => {
      for (const numbers of windows) {
        const lines = numbers.map((line) => spectrum[line]);
        const norm = Math.sqrt(sum(lines.length, (i) => lines[i] ** 2));
        found.push({ ...band, isNoise: band.book === NOISE, lines, norm, frame, group, index });
      }
    });
    return found;
  });
}

/** FLV is the simplest container that gives ffmpeg a description. The packets are `stepMs` apart. */
export function toFlv({ description, packets }, stepMs = 20) {
  const tags = [description, ...packets].flatMap((data, i) => [
    new Bits().put(8, 8, 24, data.length + 2, 24, stepMs * i, 32, 0, 8, 0xaf, 8, Math.sign(i)).bytes,
    data,
    new Bits().put(32, data.length + 13).bytes,
  ]);
  return join([Uint8Array.from(Buffer.from('FLV\x01\x04\0\0\0\x09\0\0\0\0')), ...tags]);
}
