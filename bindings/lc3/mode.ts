// The combinations of frame duration and sample rate that exist, and the sizes that follow from them.

export const SAMPLE_RATES: readonly number[] = [8000, 16000, 24000, 32000, 48000];
export const HIGH_RESOLUTION_RATES: readonly number[] = [48000, 96000];

/** In high resolution, by steps: the least bytes at 48 and at 96 kHz, and the most. */
const HIGH_RESOLUTION_BYTES: Readonly<Record<number, readonly number[]>> = {
  1: [27, 31, 210],
  2: [46, 54, 375],
  4: [78, 93, 625],
};

export const MIN_FRAME_BYTES = 20;

export interface Lc3Mode {
  /** The frame duration in steps of 2.5 ms. */
  readonly steps: number;
  readonly rateHz: number;
  readonly highResolution: boolean;
  readonly frameSize: number;
  readonly delay: number;
  /** The sizes of one channel's frame that an encoder may choose. A decoder also takes 20 bytes and up. */
  readonly minBytes: number;
  readonly maxBytes: number;
}

export function lc3Mode(highResolution: boolean, durationUs: number, rateHz: number): Lc3Mode | undefined {
  const steps = [2500, 5000, 7500, 10000].indexOf(durationUs) + 1;
  const column = (highResolution ? HIGH_RESOLUTION_RATES : SAMPLE_RATES).indexOf(rateHz);
  const limits = highResolution ? HIGH_RESOLUTION_BYTES[steps] : undefined;
  if (steps === 0 || column < 0 || (highResolution && !limits)) return undefined;
  return {
    steps,
    rateHz,
    highResolution,
    frameSize: (steps * rateHz) / 400,
    delay: rateHz / (steps === 3 ? 250 : 400),
    minBytes: limits?.[column] ?? MIN_FRAME_BYTES,
    maxBytes: limits?.[2] ?? 400,
  };
}
