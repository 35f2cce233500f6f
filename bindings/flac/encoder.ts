// The module of the FLAC encoder.

import { packed } from '../generated/flac-encoder.js';
import type { Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';
import type { LosslessEncoderExports } from '../lossless-encoder.js';
import type { Md5Exports } from './md5.js';

/** See asm/flac/encoder. */
export interface FlacEncoderExports extends LosslessEncoderExports, Md5Exports {
  analyzeStereo(samples: number, stride: number, size: number, bits: number, level: number): number;
  writeStereo(assignment: number, frame: number, headerBytes: number): number;
  writeChannels(
    samples: number,
    stride: number,
    channels: number,
    size: number,
    bits: number,
    level: number,
    frame: number,
    headerBytes: number,
  ): number;
}

export const flacEncoderHeap: () => Heap<FlacEncoderExports> = /* @__PURE__ */ lazyHeap(packed);
