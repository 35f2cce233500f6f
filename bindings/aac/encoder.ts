import { Block } from '../block.js';
import { packed } from '../generated/aac-encoder.js';
import { type CodecExports, type ExtrapolatorExports, type Heap, outOfMemory } from '../heap.js';
import { lazyHeap } from '../loader.js';
import type { AacElement } from './decoder.js';

/** See asm/aac/encoder/index.ts. */
export interface AacEncoderExports extends CodecExports, ExtrapolatorExports {
  encoderBytes(channels: number): number;
  start(encoder: number, sampleRate: number, channels: number): number;
  addElement(encoder: number, type: number, leftPlace: number, rightPlace: number): void;
  readFrame(encoder: number, format: number, pcm: number, stride: number, channelStep: number): void;
  encode(encoder: number, bitrate: number, level: number, lowpassHz: number, output: number): number;
}

export const encoderHeap: () => Heap<AacEncoderExports> = /* @__PURE__ */ lazyHeap(packed);

export class AacEncoderState extends Block<AacEncoderExports> {
  constructor(channels: number) {
    const heap = encoderHeap();
    super(heap, heap.wasm.encoderBytes(channels));
  }

  /** Starts a stream. `channels` are those that the state was made for. */
  start(sampleRate: number, channels: number, elements: readonly AacElement[]): void {
    const { heap, address } = this;
    const fits = heap.wasm.start(address, sampleRate, channels);
    heap.refresh();
    if (!fits) throw outOfMemory();
    for (const { type, places } of elements) heap.wasm.addElement(address, type, places[0], places[1] ?? 0);
  }
}
