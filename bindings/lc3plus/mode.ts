// The combinations of frame duration and sample rate that LC3plus has, and their sizes.

import { HIGH_RESOLUTION_RATES, type Lc3Mode, MIN_FRAME_BYTES, SAMPLE_RATES } from '../lc3/mode.js';

export const FRAME_DURATIONS_MS: readonly number[] = [1.25, 2.5, 5, 7.5, 10];
export const MIN_SLOT_BYTES = 40;
export const MAX_SLOT_BYTES = 400;
/** Of one channel, in any mode. */
export const MAX_FRAME_BYTES = 625;

/** By steps: the most bytes at 8, 16 and 24 kHz, and above. */
const MOST_BYTES = [
  [0, 80, 80, 80],
  [100, 100, 100, 100],
  [163, 200, 200, 200],
  [143, 277, 393, 400],
  [143, 277, 393, 400],
];

/** By steps from 1: the least bytes at 48 and at 96 kHz, the same with protection, and the most. */
const HIGH_RESOLUTION_BYTES = [
  [27, 31, 54, 61, 210],
  [46, 54, 87, 101, 375],
  [58, 69, 110, 126, 468],
  [78, 93, 140, 164, 625],
];

/** Its `steps` are 0 for 1.25 ms. */
export type Lc3plusMode = Lc3Mode;

/** The sizes are those of a channel's share of a packet, with any protection. 44.1 kHz is the 48 kHz mode. */
export function lc3plusMode(
  highResolution: boolean,
  durationMs: number,
  sampleRate: number,
  isProtected: boolean,
): Lc3plusMode | undefined {
  const rateHz = sampleRate === 44100 && !highResolution ? 48000 : sampleRate;
  const steps = FRAME_DURATIONS_MS.indexOf(durationMs);
  const column = (highResolution ? HIGH_RESOLUTION_RATES : SAMPLE_RATES).indexOf(rateHz);
  if (steps < 0 || column < 0 || (steps === 0 && (highResolution || rateHz === 8000))) return undefined;
  const high = highResolution ? HIGH_RESOLUTION_BYTES[steps - 1] : undefined;
  const frameSize = (durationMs * rateHz) / 1000;
  return {
    steps,
    rateHz,
    highResolution,
    frameSize,
    delay: steps === 0 ? frameSize : rateHz / (steps === 3 ? 250 : 400),
    minBytes: isProtected ? (high?.[2 + column] ?? MIN_SLOT_BYTES) : (high?.[column] ?? MIN_FRAME_BYTES),
    maxBytes: isProtected
      ? Math.min(high?.[4] ?? MAX_SLOT_BYTES, MAX_SLOT_BYTES)
      : (high?.[4] ?? MOST_BYTES[steps][Math.min(column, 3)]),
  };
}

/** A limit on the bandwidth may be as high as this. */
export function widestBandwidthHz(sampleRate: number): number {
  return Math.min(sampleRate / 2, 20000);
}
