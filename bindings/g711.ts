import { packed } from './generated/g711.js';
import type { CommonExports, Heap } from './heap.js';
import { lazyHeap } from './loader.js';

/** See asm/g711/index.ts. */
interface G711Exports extends CommonExports {
  compressShorts(isALaw: boolean, source: number, count: number, target: number): void;
}

export const g711Heap: () => Heap<G711Exports> = /* @__PURE__ */ lazyHeap(packed);
