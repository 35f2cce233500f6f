/// <reference lib="esnext.disposable" preserve="true" />

import type { Block } from '../../../bindings/block.js';
import type { Heap } from '../../../bindings/heap.js';
import { createState, type TheoraExports } from '../../../bindings/theora/state.js';
import { PIXEL_FORMATS, SIGNATURE_BYTES, type TheoraInfo } from './head.js';

/** What Theora's encoder and decoder share: their description, and their memory. */
export abstract class TheoraCodec {
  readonly info: TheoraInfo;
  /** @internal */
  protected readonly state: Block<TheoraExports>;

  /** @internal */
  protected constructor(heap: Heap<TheoraExports>, info: TheoraInfo, setup: Uint8Array) {
    const geometry = { ...info, format: PIXEL_FORMATS.indexOf(info.pixelFormat) };
    this.state = createState(heap, geometry, setup.subarray(SIGNATURE_BYTES));
    this.info = info;
  }

  /** Frees the memory now, not when the object is collected. A second call does nothing. */
  dispose(): void {
    this.state.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
