// The LC3 module, and the states of its one-channel encoders and decoders.

import { Block } from '../block.js';
import { packed } from '../generated/lc3.js';
import { type CodecExports, type Heap, outOfMemory } from '../heap.js';
import { lazyHeap } from '../loader.js';
import type { Lc3Mode } from './mode.js';

/** See asm/lc3/index.ts. Booleans come back as 0 or 1. */
export interface Lc3Exports extends CodecExports {
  encoderBytes(steps: number, pcmRateHz: number): number;
  decoderBytes(steps: number, pcmRateHz: number, highResolution: boolean): number;
  initEncoder(
    state: number,
    steps: number,
    rateHz: number,
    pcmRateHz: number,
    highResolution: boolean,
  ): number;
  initDecoder(
    state: number,
    steps: number,
    rateHz: number,
    pcmRateHz: number,
    highResolution: boolean,
  ): number;
  setPitchAnalysis(state: number, enabled: boolean): void;
  encode(state: number, format: number, pcm: number, stride: number, bytes: number, output: number): void;
  decode(state: number, input: number, bytes: number, format: number, pcm: number, stride: number): number;
}

export const lc3Heap: () => Heap<Lc3Exports> = /* @__PURE__ */ lazyHeap(packed);

export type Direction = 'encoder' | 'decoder';

export function stateBytes(direction: Direction, { steps, rateHz, highResolution }: Lc3Mode): number {
  const { wasm } = lc3Heap();
  return direction === 'encoder'
    ? wasm.encoderBytes(steps, rateHz)
    : wasm.decoderBytes(steps, rateHz, highResolution);
}

/** A state for each channel, side by side. `pcmMode` is the mode at the rate of the PCM. */
export class Lc3States extends Block {
  readonly wasm: Lc3Exports;
  readonly direction: Direction;
  readonly mode: Lc3Mode;
  readonly pcmMode: Lc3Mode;
  readonly #channels: number;
  readonly #bytes: number;

  constructor(direction: Direction, mode: Lc3Mode, pcmMode: Lc3Mode, channels: number) {
    const bytes = stateBytes(direction, pcmMode);
    super(lc3Heap(), channels * bytes);
    this.wasm = lc3Heap().wasm;
    this.direction = direction;
    this.mode = mode;
    this.pcmMode = pcmMode;
    this.#channels = channels;
    this.#bytes = bytes;
    this.reset();
  }

  of(channel: number): number {
    return this.address + channel * this.#bytes;
  }

  reset(): void {
    const { steps, rateHz, highResolution } = this.mode;
    const init = this.direction === 'encoder' ? this.wasm.initEncoder : this.wasm.initDecoder;
    for (let channel = 0; channel < this.#channels; channel++) {
      const ready = init(this.of(channel), steps, rateHz, this.pcmMode.rateHz, highResolution);
      this.heap.refresh();
      if (ready) continue;
      this.dispose();
      throw outOfMemory();
    }
  }
}
