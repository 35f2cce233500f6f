// The module of the ALAC decoder, and the state of a stream.

import { Block } from '../block.js';
import { packed } from '../generated/alac-decoder.js';
import type { CodecExports, Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';

/** See asm/alac/decoder/packet.ts. */
interface AlacExports extends CodecExports {
  readPacket(
    config: number,
    bytes: number,
    length: number,
    size: number,
    output: number,
    stride: number,
  ): number;
  finishPackets(): void;
}

const alacHeap: () => Heap<AlacExports> = /* @__PURE__ */ lazyHeap(packed);

/** Packets do not depend on each other, so all that a stream keeps is its ALACSpecificConfig, which has been checked. */
export class AlacState extends Block<AlacExports> {
  constructor(config: Uint8Array) {
    super(alacHeap(), config.length);
    this.heap.put(config, this.address);
  }
}
