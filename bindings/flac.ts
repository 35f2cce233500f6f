import { packed } from './generated/flac.js';
import type { CommonExports, Heap } from './heap.js';
import { lazyHeap } from './loader.js';

/** See asm/flac. */
export interface FlacExports extends CommonExports {
  decodeFrame(
    bytes: number,
    available: number,
    headerBytes: number,
    size: number,
    assignment: number,
    bits: number,
    samples: number,
  ): number;
  toFloats(samples: number, count: number, bits: number, output: number): void;
  toBytes(samples: number, size: number, channels: number, width: number, output: number): void;
  startMd5(state: number): void;
  addToMd5(state: number, bytes: number, count: number): void;
  finishMd5(state: number): void;
}

export const flacHeap: () => Heap<FlacExports> = /* @__PURE__ */ lazyHeap(packed);
