// The LC3plus module, and the states of its encoders and decoders, which each have all channels.

import { Block } from '../block.js';
import { packed } from '../generated/lc3plus.js';
import { type CodecExports, type Heap, outOfMemory } from '../heap.js';
import { lazyHeap } from '../loader.js';
import type { Lc3plusMode } from './mode.js';

/** See asm/lc3plus/index.ts. Booleans come back as 0 or 1. */
export interface Lc3plusExports extends CodecExports {
  modeOf(steps: number, rateHz: number, highResolution: boolean): number;
  encoderBytes(mode: number, channels: number): number;
  decoderBytes(mode: number, channels: number): number;
  initEncoder(state: number, mode: number, channels: number): number;
  initDecoder(state: number, mode: number, channels: number): number;
  setLfe(state: number, channel: number, isLfe: boolean): void;
  configure(state: number, protection: number, request: number, bandwidthHz: number): void;
  payloadBytes(bytes: number, channels: number, protection: number): number;
  encode(
    state: number,
    format: number,
    pcm: number,
    stride: number,
    channelStep: number,
    bytes: number,
    lost: boolean,
    output: number,
  ): void;
  reportOf(state: number): number;
  decode(
    state: number,
    input: number,
    bytes: number,
    isProtected: boolean,
    isRedundant: boolean,
    format: number,
    pcm: number,
    stride: number,
    channelStep: number,
  ): number;
}

/** What `decode` returns, besides 0. */
export const PARTLY_CONCEALED = 1;
export const CONCEALED = 2;

/** See asm/lc3plus/packet-decoder.ts. */
export interface ChannelReport {
  readonly correctedBits: number;
  readonly failedSlots: number;
  readonly sufficientModes: number;
  readonly request: number;
  readonly mode: number;
}

export const lc3plusHeap: () => Heap<Lc3plusExports> = /* @__PURE__ */ lazyHeap(packed);

export type Direction = 'encoder' | 'decoder';

function tablesOf({ steps, rateHz, highResolution }: Lc3plusMode): number {
  const heap = lc3plusHeap();
  const address = heap.wasm.modeOf(steps, rateHz, highResolution);
  heap.refresh();
  if (address === 0) throw outOfMemory();
  return address;
}

export function stateBytes(direction: Direction, mode: Lc3plusMode, channels: number): number {
  const { wasm } = lc3plusHeap();
  return (direction === 'encoder' ? wasm.encoderBytes : wasm.decoderBytes)(tablesOf(mode), channels);
}

export class Lc3plusState extends Block {
  readonly wasm: Lc3plusExports;
  readonly #init: () => number;

  constructor(direction: Direction, mode: Lc3plusMode, channels: number) {
    super(lc3plusHeap(), stateBytes(direction, mode, channels));
    this.wasm = lc3plusHeap().wasm;
    const init = direction === 'encoder' ? this.wasm.initEncoder : this.wasm.initDecoder;
    this.#init = init.bind(undefined, this.address, tablesOf(mode), channels);
    this.reset();
  }

  reset(): void {
    const ready = this.#init();
    this.heap.refresh();
    if (ready) return;
    this.dispose();
    throw outOfMemory();
  }

  /** Of a decoder's last protected packet. */
  get report(): ChannelReport {
    const start = this.wasm.reportOf(this.address) >> 2;
    const [correctedBits, failedSlots, sufficientModes, request, mode] = this.heap.HEAP32.subarray(
      start,
      start + 5,
    );
    return { correctedBits, failedSlots, sufficientModes, request, mode };
  }
}
