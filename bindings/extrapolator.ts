// The module that continues a signal beyond its end, for the encoders of MP3 and AAC. That of Opus has the same kernel.

import { packed } from './generated/extrapolator.js';
import type { CommonExports, Heap } from './heap.js';
import { lazyHeap } from './loader.js';

/** See asm/opus/extrapolate.ts. */
export interface ExtrapolatorExports extends CommonExports {
  extrapolate(samples: number, known: number, count: number, scratch: number): void;
}

export const extrapolatorHeap: () => Heap<ExtrapolatorExports> = /* @__PURE__ */ lazyHeap(packed);
