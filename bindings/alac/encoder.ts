// The module of the ALAC encoder.

import { packed } from '../generated/alac-encoder.js';
import type { Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';
import type { LosslessEncoderExports } from '../lossless-encoder.js';

/** See asm/alac/encoder. */
export interface AlacEncoderExports extends LosslessEncoderExports {
  writePacket(
    samples: number,
    stride: number,
    channels: number,
    size: number,
    bits: number,
    packet: number,
  ): number;
}

export const alacEncoderHeap: () => Heap<AlacEncoderExports> = /* @__PURE__ */ lazyHeap(packed);
