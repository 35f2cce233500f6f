// Decoded audio on its way out, which can be made a period longer or shorter.

import { mixerHeap } from '../../bindings/mixer.js';

const SHORTEST_PERIOD_MS = 2.5;
export const LONGEST_PERIOD_MS = 12.5;

export class SampleQueue {
  /** The samples of each channel that wait. */
  length = 0;
  /** A decoder's target. It holds the longest packet. */
  readonly input: Float32Array;
  readonly #channels: number;
  readonly #shortest: number;
  readonly #longest: number;
  /** The last period that has gone out, and then those that wait. */
  readonly #samples: Float32Array;

  constructor(sampleRate: number, channels: number) {
    this.#channels = channels;
    this.#shortest = Math.round((SHORTEST_PERIOD_MS * sampleRate) / 1000);
    this.#longest = Math.round((LONGEST_PERIOD_MS * sampleRate) / 1000);
    this.input = new Float32Array(Math.ceil(0.12 * sampleRate) * channels);
    this.#samples = new Float32Array(this.input.length + 4 * this.#longest * channels);
  }

  /** Whether it has enough for a change of any length. */
  get isFull(): boolean {
    return this.length >= 2 * this.#longest;
  }

  /** The largest magnitude among so many samples of each channel in `input`. */
  peakOfInput(frames: number): number {
    const heap = mixerHeap();
    const count = frames * this.#channels;
    const address = heap.samples.reserve(4 * count);
    heap.put(this.input, address, count);
    return heap.wasm.peakOf(address, count);
  }

  /** Takes so many samples of each channel from `input`. */
  accept(frames: number): void {
    this.#samples.set(
      this.input.subarray(0, frames * this.#channels),
      (this.#longest + this.length) * this.#channels,
    );
    this.length += frames;
  }

  /** Fills `target` from `at` on with up to `frames` samples of each channel, and returns where it stopped. */
  give(target: Float32Array, at: number, frames: number): number {
    const start = this.#longest * this.#channels;
    const count = Math.min(Math.min(this.length, frames) * this.#channels, target.length - at);
    target.set(this.#samples.subarray(start, start + count), at);
    this.#samples.copyWithin(0, count, start + this.length * this.#channels);
    this.length -= count / this.#channels;
    return at + count;
  }

  /** Leaves a period out, or plays one again. Returns the change of length, which is 0 if too little waits. */
  splice(shortens: boolean): number {
    const channels = this.#channels;
    const most = Math.min(this.#longest, shortens ? this.length >> 1 : this.length);
    if (most < this.#shortest) return 0;
    const heap = mixerHeap();
    const samples = this.#samples;
    const start = this.#longest * channels;
    const end = start + this.length * channels;
    const address = heap.samples.reserve(4 * end) + 4 * start;
    heap.put(samples, address - 4 * start, end);
    const step = shortens ? channels : -channels;
    const shift = heap.wasm.bestPeriod(address, most * channels, this.#shortest * step, most * step, step);
    const count = Math.abs(shift);
    heap.wasm.crossFade(address, address + 4 * shift, count);
    samples.copyWithin(start + count, start + count + shift, end);
    heap.take(address, count, samples.subarray(start));
    this.length -= shift / channels;
    return -shift / channels;
  }
}
