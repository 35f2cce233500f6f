// What the modules of the FLAC and ALAC encoders have in common.

import type { CodecExports } from './heap.js';

/** See asm/flac/encoder/samples.ts. */
export interface LosslessEncoderExports extends CodecExports {
  dither(samples: number, count: number, fullScale: number, seeds: number): void;
  roundSamples(samples: number, size: number, bits: number): void;
  fitsBits(samples: number, size: number, bits: number): number;
}

/** The samples of each channel in a frame, which is `MAX_BLOCK` of the kernels. */
export const FRAME_SIZE = 4096;
