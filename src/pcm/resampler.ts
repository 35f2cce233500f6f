/// <reference lib="esnext.disposable" preserve="true" />

import { checkLive } from '../../bindings/block.js';
import { checkInteger, checkPlanes, MAX_CHANNELS } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { MAX_SAMPLE_RATE } from '../core/limits.js';
import type { Pcm, PcmFormat } from './pcm-layout.js';
import { newPlanes } from './planes.js';
import { RateConverter, resampledLength } from './rate-converter.js';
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
    options = watchOptions(options, ['fromRate', 'toRate', 'channels', 'pcmFormat']);
    this.fromRate = checkInteger('fromRate', options.fromRate, 1, MAX_SAMPLE_RATE);
    this.toRate = checkInteger('toRate', options.toRate, 1, MAX_SAMPLE_RATE);
    this.channels = checkInteger('channels', options.channels ?? 1, 1, MAX_CHANNELS);
    this.#converter =
      this.fromRate === this.toRate
        ? undefined
        : new RateConverter(this.fromRate, this.toRate, this.channels);
    this.#splitter = new PlaneSplitter(this.channels, options.pcmFormat);
    warnOfUnread(options);
  }

  /** Takes PCM of any length, and returns the samples that are ready: an array for each channel. */
  push(pcm: Pcm): Float32Array<ArrayBuffer>[] {
    const output = newPlanes(this.channels, this.#countFor(pcm));
    this.pushInto(pcm, output);
    return output;
  }

  /** The same into `target`, which needs room for the input's length times the ratio, rounded up. Returns the length. */
  pushInto(pcm: Pcm, target: readonly Float32Array[]): number {
    const count = this.#countFor(pcm);
    if (checkPlanes(target, 'target').length !== this.channels || target[0].length < count) {
      throw wrongArgument('target', `${this.channels} Float32Array of at least ${count} samples`, target);
    }
    let done = 0;
    this.#splitter.split(pcm, (planes) => {
      if (!this.#converter) for (const [channel, plane] of planes.entries()) target[channel].set(plane, done);
      done += this.#converter?.pushInto(planes, target, done) ?? planes[0].length;
    });
    return count;
  }

  /** Returns the rest, which makes the length that of the input times the ratio, rounded. A new stream can then start. */
  flush(): Float32Array<ArrayBuffer>[] {
    checkLive(this.#splitter);
    this.#splitter.checkWhole();
    return this.#converter?.flush() ?? newPlanes(this.channels, 0);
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

  #countFor(pcm: Pcm): number {
    checkLive(this.#splitter);
    const frames = this.#splitter.framesOf(pcm);
    return this.#converter?.countFor(frames) ?? frames;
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
    const output = newPlanes(channelData.length, resampledLength(channelData[0].length, fromRate, toRate));
    const done = resampler.pushInto(channelData, output);
    for (const [channel, rest] of resampler.flush().entries()) output[channel].set(rest, done);
    return output;
  } finally {
    resampler.dispose();
  }
}
