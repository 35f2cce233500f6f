import { packed } from './generated/pcm.js';
import type { CodecExports, Heap } from './heap.js';
import { lazyHeap } from './loader.js';

/** See asm/pcm/index.ts. */
export interface PcmExports extends CodecExports {
  swapBytes(samples: number, count: number, bytes: number): void;
  flipSignBits(samples: number, count: number, bytes: number): void;
  alignmentOf(words: number, count: number): number;
  alignHigh(words: number, count: number): void;
  expandBytes(law: number, source: number, count: number, target: number): void;
  decodeImaWav(block: number, channels: number, frames: number, target: number): void;
  decodeMsAdpcm(block: number, channels: number, frames: number, predictors: number, target: number): void;
  decodeImaQuickTime(block: number, channels: number, states: number, target: number): void;
  dither(samples: number, count: number, fullScale: number, seeds: number): void;
  peakOf(samples: number, count: number): number;
  mixInto(target: number, source: number, gain: number, count: number): void;
  filterBankBytes(step: number, phases: number): number;
  initFilterBank(address: number, step: number, phases: number): number;
  resample(
    bank: number,
    step: number,
    phases: number,
    input: number,
    index: number,
    output: number,
    count: number,
  ): void;
}

export const pcmHeap: () => Heap<PcmExports> = /* @__PURE__ */ lazyHeap(packed);
