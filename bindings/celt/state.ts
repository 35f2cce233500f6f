// The state of a CELT encoder or decoder, and the settings that are passed with each frame.

import { Block } from '../block.js';
import type { CeltExports, CeltMode } from './mode.js';

export const MAX_BITRATE = 3_072_000;
/** Far more than a frame can use. */
export const MAX_CODED_BYTES = 65535;

export class CeltState extends Block<CeltExports> {
  readonly mode: CeltMode;
  readonly channels: number;
  readonly encodes: boolean;
  firstBand = 0;
  complexity = 10;
  prediction = 2;
  /** The eighths of a bit for each block, or 0 for a constant size. */
  #blockRate = 0;

  constructor(direction: 'encoder' | 'decoder', mode: CeltMode, channels: number) {
    const encodes = direction === 'encoder';
    super(mode.heap, mode.heap.wasm.stateBytes(encodes, mode.address, channels));
    this.mode = mode;
    this.channels = channels;
    this.encodes = encodes;
    this.reset();
  }

  reset(): void {
    this.heap.wasm.initState(this.address, this.encodes, this.mode.address, this.channels);
  }

  /** 0 makes every packet as large as it may be. */
  setVariableBitrate(bitrate: number): void {
    const { blockSize, sampleRate } = this.mode;
    this.#blockRate =
      bitrate > 0
        ? Math.max(Math.round((8 * Math.min(bitrate, MAX_BITRATE) * blockSize) / sampleRate), 1)
        : 0;
  }

  /** Codes the frame that `take` has read. The lowest complexities leave out the pitch search. */
  encode(shift: number, packet: number, capacity: number, rebuild: boolean): number {
    const prediction = Math.min(this.prediction, this.complexity > 2 ? 2 : 1);
    return this.heap.wasm.encode(
      this.address,
      packet,
      capacity,
      this.#blockRate << shift,
      prediction,
      rebuild,
    );
  }
}
