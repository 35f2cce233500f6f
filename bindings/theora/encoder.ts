import { packed } from '../generated/theora-encoder.js';
import type { Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';
import type { TheoraExports } from './state.js';

/** The kind of frame to ask for. */
export const ANY = 0;
export const KEY = 1;
export const REPEAT = 2;

/** See asm/theora/encoder/index.ts. */
export interface TheoraEncoderExports extends TheoraExports {
  configure(
    encoder: number,
    quality: number,
    speed: number,
    interval: number,
    forVp3: boolean,
    bitsPerFrame: number,
    bufferFrames: number,
    rateFlags: number,
  ): void;
  reset(encoder: number, frames: number): void;
  loadPlane(
    encoder: number,
    plane: number,
    pixels: number,
    left: number,
    top: number,
    width: number,
    height: number,
  ): void;
  encode(encoder: number, request: number): number;
  write(encoder: number, target: number): void;
  fromRgba(
    pixels: number,
    width: number,
    height: number,
    plane: number,
    xShift: number,
    yShift: number,
    target: number,
  ): void;
}

export const encoderHeap: () => Heap<TheoraEncoderExports> = /* @__PURE__ */ lazyHeap(packed);
