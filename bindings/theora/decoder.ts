import { packed } from '../generated/theora-decoder.js';
import type { Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';
import type { TheoraExports } from './state.js';

export const DAMAGED = 0;
export const CHANGED = 1;
export const SAME = 2;

/** See asm/theora/decoder/index.ts. */
export interface TheoraDecoderExports extends TheoraExports {
  reset(decoder: number): void;
  decode(decoder: number, packet: number, length: number): number;
  copyPlane(
    decoder: number,
    plane: number,
    left: number,
    top: number,
    width: number,
    height: number,
    target: number,
  ): void;
  scalePlane(
    source: number,
    sourceWidth: number,
    sourceHeight: number,
    target: number,
    width: number,
    height: number,
    low: number,
    high: number,
  ): void;
  toRgba(
    y: number,
    u: number,
    v: number,
    xShift: number,
    yShift: number,
    width: number,
    height: number,
    target: number,
  ): void;
}

export const decoderHeap: () => Heap<TheoraDecoderExports> = /* @__PURE__ */ lazyHeap(packed);
