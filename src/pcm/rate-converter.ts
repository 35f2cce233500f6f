import { Block } from '../../bindings/block.js';
import { CodecError } from '../../bindings/error.js';
import { pcmHeap } from '../../bindings/pcm.js';
import { newPlanes, type Planes } from './planes.js';

const MAX_RATIO = 1024;

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

export function resampledLength(
  frames: number,
  fromRate: number,
  toRate: number,
  round: (x: number) => number = Math.round,
): number {
  return round((frames * toRate) / fromRate);
}

/** Resamples a stream of planes. Output n lies at the time of input n * step / phases, so nothing lags. */
export class RateConverter extends Block {
  readonly step: number;
  readonly phases: number;
  /** The inputs that one output depends on. */
  readonly taps: number;
  /** The inputs that the next output needs, and all after them. */
  readonly #waiting: Planes;
  #kept = 0;
  /** So many of the kept inputs are the silence before the stream, which `#waiting` does not store. */
  #silent = 0;
  #phase = 0;
  #taken = 0;
  #given = 0;

  constructor(fromRate: number, toRate: number, channels: number) {
    if (fromRate > MAX_RATIO * toRate || toRate > MAX_RATIO * fromRate) {
      throw new CodecError(
        'limit',
        `${fromRate} Hz and ${toRate} Hz are too far apart to resample. The limit is 1 to ${MAX_RATIO}.`,
      );
    }
    const { wasm } = pcmHeap();
    const divisor = greatestDivisor(fromRate, toRate);
    super(pcmHeap(), wasm.filterBankBytes(fromRate / divisor, toRate / divisor));
    this.step = fromRate / divisor;
    this.phases = toRate / divisor;
    this.taps = wasm.initFilterBank(this.address, this.step, this.phases);
    this.#waiting = newPlanes(channels, this.taps);
    this.reset();
  }

  /** The outputs that the inputs so far are still owed. */
  get pending(): number {
    return resampledLength(this.#taken, this.step, this.phases) - this.#given;
  }

  reset(): void {
    this.#kept = this.#silent = this.taps / 2 - 1;
    this.#phase = 0;
    this.#taken = 0;
    this.#given = 0;
  }

  /** The outputs that so many more inputs give. */
  countFor(frames: number): number {
    const spare = this.#kept + frames - this.taps;
    return Math.max(Math.ceil(((spare + 1) * this.phases - this.#phase) / this.step), 0);
  }

  push(planes: readonly Float32Array[]): Planes {
    const output = newPlanes(planes.length, this.countFor(planes[0].length));
    this.pushInto(planes, output, 0);
    return output;
  }

  /** Returns the number of outputs, which are put from `offset` on. */
  pushInto(planes: readonly Float32Array[], target: readonly Float32Array[], offset: number): number {
    const count = this.countFor(planes[0].length);
    this.#taken += planes[0].length;
    this.#convert(planes, count, target, offset);
    return count;
  }

  /** Gives the rest, up to the exact length, and starts a new stream. */
  flush(round?: (x: number) => number): Planes {
    const count = resampledLength(this.#taken, this.step, this.phases, round) - this.#given;
    const rest = newPlanes(this.#waiting.length, count);
    const silence = new Float32Array(this.taps);
    this.#convert(
      rest.map(() => silence),
      count,
      rest,
      0,
      0,
    );
    this.reset();
    return rest;
  }

  #convert(
    planes: readonly Float32Array[],
    count: number,
    target: readonly Float32Array[],
    offset: number,
    mostKept = this.taps,
  ): void {
    const heap = pcmHeap();
    const [kept, silent] = [this.#kept, this.#silent];
    const length = kept + planes[0].length;
    // The kernel reads a little around the input, and writes a little around the output.
    const margin = this.taps / 4;
    const input = heap.samples.reserve(4 * length + 2 * margin) + margin;
    const output = heap.packets.reserve(4 * count + 64) + 32;
    heap.HEAPU8.fill(0, input - margin, input + 4 * silent).fill(
      0,
      input + 4 * length,
      input + 4 * length + margin,
    );
    const end = this.#phase + count * this.step;
    const used = Math.floor(end / this.phases);
    this.#kept = Math.min(length - used, mostKept);
    this.#silent = Math.min(Math.max(silent - used, 0), this.#kept);
    for (let channel = 0; channel < planes.length; channel++) {
      heap.put(this.#waiting[channel], input + 4 * silent, kept - silent);
      heap.put(planes[channel], input + 4 * kept);
      heap.wasm.resample(
        this.address,
        this.step,
        this.phases,
        input,
        this.#given % this.phases,
        output,
        count,
      );
      heap.take(input + 4 * (used + this.#silent), this.#kept - this.#silent, this.#waiting[channel]);
      heap.take(output, count, offset === 0 ? target[channel] : target[channel].subarray(offset));
    }
    this.#phase = end % this.phases;
    this.#given += count;
  }
}
