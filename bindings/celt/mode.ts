// The CELT 0.8.1 module, and the tables of its modes.

import { Block } from '../block.js';
import { packed } from '../generated/celt.js';
import type { CodecExports, Heap } from '../heap.js';
import { lazyHeap } from '../loader.js';

/** See asm/celt/index.ts. */
export interface CeltExports extends CodecExports {
  modeBytes(blockSize: number, shifts: number): number;
  initMode(mode: number, rate: number, blockSize: number, shifts: number, overlap: number): number;
  stateBytes(encodes: boolean, mode: number, channels: number): number;
  initState(state: number, encodes: boolean, mode: number, channels: number): void;
  take(state: number, shift: number, firstBand: number, ...pcm: PcmPlace): void;
  encode(
    state: number,
    packet: number,
    capacity: number,
    rate: number,
    prediction: number,
    rebuild: boolean,
  ): number;
  resynthesize(state: number, ...pcm: PcmPlace): void;
  decode(
    state: number,
    shift: number,
    firstBand: number,
    packet: number,
    bytes: number,
    ...pcm: PcmPlace
  ): void;
}

type PcmPlace = [format: number, address: number, stride: number, channelStep: number];

export const SAMPLE_RATES = [32000, 96000] as const;
export const FRAME_SIZES = [64, 1024] as const;

const celtHeap: () => Heap<CeltExports> = /* @__PURE__ */ lazyHeap(packed);

/** Its memory is freed when nothing uses it any more. */
export class CeltMode extends Block<CeltExports> {
  readonly sampleRate: number;
  readonly frameSize: number;
  /** Frames may also be this long, times a power of two. */
  readonly blockSize: number;
  readonly overlap: number;
  readonly bands: number;

  constructor(sampleRate: number, frameSize: number) {
    // A block has an even number of samples, and at least 80 unless it is the whole frame.
    const shifts = [3, 2, 1].find((shift) => frameSize >= 80 << shift && frameSize % (2 << shift) === 0) ?? 0;
    const blockSize = frameSize >> shifts;
    const heap = celtHeap();
    super(heap, heap.wasm.modeBytes(blockSize, shifts));
    this.sampleRate = sampleRate;
    this.frameSize = frameSize;
    this.blockSize = blockSize;
    this.overlap = (shifts > 0 ? blockSize : frameSize >> 1) & ~3;
    this.bands = heap.wasm.initMode(this.address, sampleRate, blockSize, shifts, this.overlap);
  }

  /** How often the block size doubles to give `frameSize`, or -1 if the mode has no such frames. */
  shiftOf(frameSize: number): number {
    const shift = Math.clz32(this.blockSize) - Math.clz32(frameSize);
    return shift >= 0 && this.blockSize << shift === frameSize && frameSize <= this.frameSize ? shift : -1;
  }
}

const KEPT_MODES = 16;
const recent = /* @__PURE__ */ new Map<string, CeltMode>();

/** The arguments have been checked. */
export function celtMode(sampleRate: number, frameSize: number): CeltMode {
  const key = `${sampleRate} ${frameSize}`;
  const mode = recent.get(key) ?? new CeltMode(sampleRate, frameSize);
  if (!recent.has(key) && recent.size === KEPT_MODES) recent.clear();
  recent.set(key, mode);
  return mode;
}
