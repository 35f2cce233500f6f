import { packed } from './generated/mixer.js';
import type { CodecExports, Heap } from './heap.js';
import { lazyHeap } from './loader.js';

/** See asm/mixer/index.ts. */
export interface MixerExports extends CodecExports {
  clipPcm(source: number, count: number, target: number, fullScale: number): void;
  peakOf(samples: number, count: number): number;
  energyOf(samples: number, count: number): number;
  addRamped(target: number, source: number, count: number, from: number, to: number): void;
  limit(
    samples: number,
    count: number,
    span: number,
    ceiling: number,
    gain: number,
    release: number,
    knots: number,
  ): number;
  bestPeriod(samples: number, window: number, least: number, most: number, step: number): number;
  fillTone(
    samples: number,
    frames: number,
    channels: number,
    x: number,
    y: number,
    cos: number,
    sin: number,
  ): void;
  crossFade(samples: number, other: number, count: number): void;
}

export const mixerHeap: () => Heap<MixerExports> = /* @__PURE__ */ lazyHeap(packed);
