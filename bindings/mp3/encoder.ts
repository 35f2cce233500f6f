import { Block } from '../block.js';
import { packed } from '../generated/mp3-encoder.js';
import type { CodecExports, ExtrapolatorExports, Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';

/** See asm/mp3/encoder/index.ts. */
export interface Mp3EncoderExports extends CodecExports, ExtrapolatorExports {
  stateBytes(): number;
  reset(state: number, firstHeader: number, sampleRate: number): void;
  listBitrate(state: number, index: number, bitrate: number): void;
  setTarget(state: number, mode: number, bitrate: number, level: number, lines: number): void;
  encode(
    state: number,
    format: number,
    pcm: number,
    stride: number,
    channelStep: number,
    output: number,
  ): number;
}

export type EncoderState = Block<Mp3EncoderExports>;

/** Mirrors `Mode` of asm/mp3/encoder/rate-control.ts. */
export const MODES = { cbr: 0, abr: 1, vbr: 2 } as const;

export const encoderHeap: () => Heap<Mp3EncoderExports> = /* @__PURE__ */ lazyHeap(packed);

/** The state has to be reset before it is used. */
export function createEncoder(): EncoderState {
  const heap = encoderHeap();
  return new Block(heap, heap.wasm.stateBytes());
}
