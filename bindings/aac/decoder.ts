import { Block } from '../block.js';
import { packed } from '../generated/aac-decoder.js';
import { type CodecExports, type Heap, outOfMemory } from '../heap.js';
import { lazyHeap } from '../loader.js';

/** See asm/aac/decoder/index.ts. */
export interface AacDecoderExports extends CodecExports {
  streamBytes(): number;
  sbrPreRollFrames(): number;
  start(stream: number, sampleRate: number, frameLength: number, sbrUse: number): number;
  addElement(stream: number, type: number, tag: number, leftPlace: number, rightPlace: number): number;
  releaseElements(stream: number): void;
  restart(stream: number): void;
  setFrame(stream: number, frame: number): void;
  blockBytes(): number;
  decode(
    stream: number,
    bytes: number,
    length: number,
    isLast: boolean,
    output: number,
    step: number,
  ): number;
  survey(sampleRate: number, frameLength: number, bytes: number, length: number): number;
  mixInto(target: number, source: number, gain: number, count: number): void;
}

export const aacHeap: () => Heap<AacDecoderExports> = /* @__PURE__ */ lazyHeap(packed);

/** The flags that `decode` returns. See asm/aac/decoder/synthesis.ts. */
export const CONCEALED = 1;
export const OTHER_LAYOUT = 2;
export const UNUSED_SBR = 4;

/** What the bits of a block mean depends on these. With SBR, they are not those of the output. */
export interface AacCore {
  readonly coreRate: number;
  /** 1024 or 960. */
  readonly frameLength: number;
}

/** An element that has a speaker. */
export interface AacElement {
  readonly type: number;
  /** The tag that a program config gives it, or -1. */
  readonly tag: number;
  /** The places of its one or two channels in the output. */
  readonly places: readonly number[];
}

export class AacState extends Block<AacDecoderExports> {
  constructor() {
    const heap = aacHeap();
    super(heap, heap.wasm.streamBytes(), ({ wasm }, address) => {
      wasm.releaseElements(address);
      wasm.release(address);
    });
    // The number of elements is the first field, and has to be 0 before anything can fail.
    heap.HEAP32[this.address >> 2] = 0;
  }

  /** Starts anew. `sbrRate` is the rate of the output if the stream has SBR. */
  configure(
    { coreRate, frameLength }: AacCore,
    sbrRate: number | undefined,
    elements: readonly AacElement[],
  ): void {
    const { heap, address } = this;
    const sbrUse = sbrRate === undefined ? 0 : sbrRate > coreRate ? 1 : 2;
    heap.wasm.releaseElements(address);
    const fits =
      heap.wasm.start(address, coreRate, frameLength, sbrUse) &&
      elements.every(({ type, tag, places: [left, right = -1] }) =>
        heap.wasm.addElement(address, type, tag, left, right),
      );
    heap.refresh();
    if (!fits) throw outOfMemory();
  }
}

/** What a raw data block has. See asm/aac/decoder/block.ts. */
export interface BlockContents {
  readonly bytes: number;
  /** The bit at which its program config element starts, or 0 if it has none. */
  readonly programPosition: number;
  /** The type of each element that has a speaker. */
  readonly types: readonly number[];
  readonly hasSbr: boolean;
  readonly hasSbrHeader: boolean;
  /** Whether the SBR has parametric stereo. Without a header, that is only likely. */
  readonly hasPs: boolean;
}

/** Reads the block that `data` starts with, without decoding it. Returns undefined if it is damaged. */
export function surveyBlock({ coreRate, frameLength }: AacCore, data: Uint8Array): BlockContents | undefined {
  const heap = aacHeap();
  const address = heap.packets.reserve(data.length);
  heap.put(data, address);
  const at = heap.wasm.survey(coreRate, frameLength, address, data.length) >> 2;
  heap.refresh();
  if (at === 0) return undefined;
  const [programPosition, hasSbr, sbrFlags, count] = heap.HEAP32.subarray(at, at + 4);
  return {
    bytes: heap.wasm.blockBytes(),
    programPosition,
    types: Array.from(heap.HEAP32.subarray(at + 4, at + 4 + count)),
    hasSbr: hasSbr !== 0,
    hasSbrHeader: (sbrFlags & 1) !== 0,
    hasPs: (sbrFlags & 2) !== 0,
  };
}
