import { Block } from '../block.js';
import { packed } from '../generated/mp3-decoder.js';
import type { CodecExports, Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';

/** See asm/mp3/decoder/index.ts. */
export interface Mp3DecoderExports extends CodecExports {
  stateBytes(): number;
  reset(state: number, channels: number): void;
  forgetReservoir(state: number): void;
  decode(state: number, frame: number, length: number, output: number, step: number): number;
  conceal(state: number, samples: number, output: number, step: number): void;
}

export type DecoderState = Block<Mp3DecoderExports>;

/**
 * What `decode` returns. It conceals a damaged frame, and also one whose bit reservoir it lacks, for which it
 * gives 1.
 */
export const DECODED = 0;
export const DAMAGED = 2;

const decoderHeap: () => Heap<Mp3DecoderExports> = /* @__PURE__ */ lazyHeap(packed);

/** `channels` are those of the output, to which every frame is mixed. */
export function createDecoder(channels: number): DecoderState {
  const heap = decoderHeap();
  const state = new Block(heap, heap.wasm.stateBytes());
  heap.wasm.reset(state.address, channels);
  return state;
}
