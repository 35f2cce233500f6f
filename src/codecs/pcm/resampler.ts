/// <reference lib="esnext.disposable" preserve="true" />

import { MAX_CHANNELS, MAX_SAMPLE_RATE } from '../../containers/pcm-file.js';
import { checkInteger, checkOptions, checkPlanes } from '../checks.js';
import { checkLive } from '../codec.js';
import type { Pcm, PcmFormat } from '../pcm-layout.js';
import { joinPlanes } from './planes.js';
import { RateConverter } from './rate-converter.js';
import { PlaneSplitter } from './splitter.js';

export interface ResamplerOptions {
  readonly fromRate: number;
  readonly toRate: number;
  /** 1 by default. */
  readonly channels?: number;
  /** What a `Uint8Array` of PCM holds. */
  readonly pcmFormat?: PcmFormat;
}

/** Changes the rate of a stream. The output is in step with the input, and does not depend on how that is cut. */
export class Resampler {
  readonly fromRate: number;
  readonly toRate: number;
  readonly channels: number;
  readonly #splitter: PlaneSplitter;
  readonly #converter: RateConverter | undefined;

  constructor(options: ResamplerOptions) {
    checkOptions(options, ['fromRate', 'toRate', 'channels', 'pcmFormat']);
    this.fromRate = checkInteger('fromRate', options.fromRate, 1, MAX_SAMPLE_RATE);
    this.toRate = checkInteger('toRate', options.toRate, 1, MAX_SAMPLE_RATE);
    this.channels = checkInteger('channels', options.channels ?? 1, 1, MAX_CHANNELS);
    this.#converter =
      this.fromRate === this.toRate
        ? undefined
        : new RateConverter(this.fromRate, this.toRate, this.channels);
    this.#splitter = new PlaneSplitter(this.channels, options.pcmFormat);
  }

  /** Takes PCM of any length, and returns the samples that are ready: an array for each channel. */
  push(pcm: Pcm): Float32Array<ArrayBuffer>[] {
    return joinPlanes(this.#convert(pcm), this.channels);
  }

  /** Returns the rest, which makes the length that of the input times the ratio, rounded. A new stream can then start. */
  flush(): Float32Array<ArrayBuffer>[] {
    return this.finish([]);
  }

  reset(): void {
    checkLive(this.#splitter);
    this.#splitter.clear();
    this.#converter?.reset();
  }

  dispose(): void {
    this.#splitter.dispose();
    this.#converter?.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal `push` and `flush` in one. */
  finish(inputs: readonly Pcm[]): Float32Array<ArrayBuffer>[] {
    checkLive(this.#splitter);
    const parts = inputs.flatMap((pcm) => this.#convert(pcm));
    this.#splitter.checkWhole();
    return joinPlanes(this.#converter ? [...parts, this.#converter.flush()] : parts, this.channels);
  }

  #convert(pcm: Pcm): (readonly Float32Array[])[] {
    checkLive(this.#splitter);
    return this.#splitter.split(pcm).map((planes) => this.#converter?.push(planes) ?? planes);
  }
}

/** Changes the rate of a whole recording. */
export function resample(
  channelData: readonly Float32Array[],
  fromRate: number,
  toRate: number,
): Float32Array<ArrayBuffer>[] {
  const resampler = new Resampler({ fromRate, toRate, channels: checkPlanes(channelData).length });
  try {
    return resampler.finish([channelData]);
  } finally {
    resampler.dispose();
  }
}
