// Samples on their way into an encoder, and out of a decoder.

import { clipPcm, PcmFormat, readPcm, writePcm } from '../dsp/pcm';
import { Floats } from '../memory/views';
import { FULL_SCALE, Mode, SPECTRUM_BYTES } from './mode';

/** The last frame's overlap, then the new samples. */
export const windowed = changetype<Floats>(memory.data(2 * SPECTRUM_BYTES, 16));

/** Fills `windowed`, keeps the next overlap in `kept`, and returns the new samples. */
export function takeSamples(mode: Mode, kept: Floats, format: PcmFormat, pcm: usize, stride: i32): Floats {
  const size = mode.frameSize;
  const overlap = mode.overlap;
  const samples = windowed.from(overlap);
  windowed.copy(kept, overlap);
  readPcm(format, pcm, stride, size, samples, FULL_SCALE);
  clipPcm(samples, size, samples, FULL_SCALE);
  kept.copy(windowed.from(size), overlap);
  return samples;
}

/** Floats are clipped too, by way of `work`. */
export function giveSamples(
  samples: Floats,
  count: i32,
  work: Floats,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
): void {
  if (format === PcmFormat.F32) {
    clipPcm(samples, count, work, FULL_SCALE);
    samples = work;
  }
  writePcm(format, samples, FULL_SCALE, count, pcm, stride);
}
