// The QCELP module, and the states of its encoders and decoders.

import { Block } from '../block.js';
import { packed } from '../generated/qcelp.js';
import type { CodecExports, Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';

/** See asm/qcelp/index.ts. */
interface QcelpExports extends CodecExports {
  encoderBytes(): number;
  decoderBytes(): number;
  initEncoder(state: number): void;
  initDecoder(state: number): void;
  encode(
    state: number,
    format: number,
    pcm: number,
    stride: number,
    mode: number,
    least: number,
    most: number,
    packet: number,
  ): number;
  decode(
    state: number,
    rate: number,
    packet: number,
    pitchFilter: boolean,
    postFilter: boolean,
    format: number,
    pcm: number,
    stride: number,
  ): number;
}

const qcelpHeap: () => Heap<QcelpExports> = /* @__PURE__ */ lazyHeap(packed);

export class QcelpState extends Block<QcelpExports> {
  readonly #init: (state: number) => void;

  constructor(direction: 'encoder' | 'decoder') {
    const heap = qcelpHeap();
    super(heap, heap.wasm[`${direction}Bytes`]());
    this.#init = direction === 'encoder' ? heap.wasm.initEncoder : heap.wasm.initDecoder;
    this.reset();
  }

  reset(): void {
    this.#init(this.address);
  }
}
