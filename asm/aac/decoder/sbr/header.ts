// The SBR header (ISO/IEC 14496-3, 4.4.2.8). Its fields are packed into one number, so that two headers compare at once.

import { readBits, readFlag } from './bits';

export const NO_HEADER = -1;

/** The values of bs_freq_scale, bs_alter_scale and bs_noise_bands in a header that leaves them out. */
const DEFAULT_SCALES = 0b10_1_10;
/** Likewise for bs_limiter_bands, bs_limiter_gains, bs_interpol_freq and bs_smoothing_mode. */
const DEFAULT_ADJUSTMENT = 0b10_10_1_1;
/** The fields that the frequency bands depend on. */
const SPECTRUM_FIELDS = 0xffff << 6;

export function readHeader(): i32 {
  const range = readBits(14) >> 2;
  const hasScales = readFlag();
  const hasAdjustment = readFlag();
  const scales = hasScales ? readBits(5) : DEFAULT_SCALES;
  const adjustment = hasAdjustment ? readBits(6) : DEFAULT_ADJUSTMENT;
  return (range << 11) | (scales << 6) | adjustment;
}

/** Whether a change from one header to the other resets the decoder. */
export function changesSpectrum(before: i32, after: i32): bool {
  return before === NO_HEADER || ((before ^ after) & SPECTRUM_FIELDS) !== 0;
}

/** Whether envelopes have steps of 3 dB, and not of 1.5. */
export function hasCoarseSteps(header: i32): bool {
  return ((header >> 22) & 1) !== 0;
}

export function startFrequencyOf(header: i32): i32 {
  return (header >> 18) & 15;
}

export function stopFrequencyOf(header: i32): i32 {
  return (header >> 14) & 15;
}

export function crossoverBandOf(header: i32): i32 {
  return (header >> 11) & 7;
}

/** 0 for bands of equal width, and 1 to 3 for 12, 10 or 8 bands in an octave. */
export function frequencyScaleOf(header: i32): i32 {
  return (header >> 9) & 3;
}

/** Whether the bands are wider: all of them on the linear scale, and those after the first octave on the others. */
export function altersScale(header: i32): bool {
  return ((header >> 8) & 1) !== 0;
}

export function noiseBandsPerOctave(header: i32): i32 {
  return (header >> 6) & 3;
}

export function limiterBandsOf(header: i32): i32 {
  return (header >> 4) & 3;
}

export function limiterGainOf(header: i32): i32 {
  return (header >> 2) & 3;
}

/** Whether each QMF band is brought to the envelope by itself, and not with the others of its envelope band. */
export function interpolatesFrequency(header: i32): bool {
  return (header & 2) !== 0;
}

export function smoothsGains(header: i32): bool {
  return (header & 1) === 0;
}
