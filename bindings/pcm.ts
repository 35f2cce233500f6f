import { packed } from './generated/pcm.js';
import type { CommonExports, Heap } from './heap.js';
import { lazyHeap } from './loader.js';

/** See asm/pcm/index.ts. */
export interface PcmExports extends CommonExports {
  swapBytes(samples: number, count: number, bytes: number): void;
  mixInto(target: number, source: number, gain: number, count: number): void;
  filterBankBytes(step: number, phases: number): number;
  initFilterBank(address: number, step: number, phases: number): number;
  resample(bank: number, input: number, phase: number, output: number, count: number): void;
}

export const pcmHeap: () => Heap<PcmExports> = /* @__PURE__ */ lazyHeap(packed);
