// The module of the FLAC decoder, and the state of a stream.

import { Block } from '../block.js';
import { packed } from '../generated/flac.js';
import type { CodecExports, Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';
import { S32 } from '../pcm-format.js';
import { MD5_BYTES, type Md5Exports } from './md5.js';

/** See asm/flac. */
interface FlacExports extends CodecExports, Md5Exports {
  decodeFrame(
    bytes: number,
    available: number,
    headerBytes: number,
    size: number,
    assignment: number,
    bits: number,
    output: number,
    stride: number,
  ): number;
}

const flacHeap: () => Heap<FlacExports> = /* @__PURE__ */ lazyHeap(packed);

/** Frames do not depend on each other, so all that a stream keeps is the MD5 of its samples so far. */
export class FlacState extends Block<FlacExports> {
  constructor() {
    super(flacHeap(), MD5_BYTES);
    this.heap.wasm.startMd5(this.address);
  }

  /** Turns the integers that `decodeFrame` gives into floats, in place. */
  toFloats(samples: number, stride: number, channels: number, size: number, bits: number): void {
    for (let plane = samples; channels-- > 0; plane += 4 * stride)
      this.heap.wasm.readPcm(S32, plane, 1, size, plane, 2 ** (32 - bits));
  }
}
