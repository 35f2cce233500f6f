import { Block } from '../../../bindings/block.js';
import { CodecError } from '../../../bindings/error.js';
import { pcmHeap } from '../../../bindings/pcm.js';
import { joinPlanes, newPlanes, type Planes } from './planes.js';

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
  readonly #channels: number;
  /** The inputs that the next output needs, and all after them. */
  #waiting: Planes = [];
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
    this.#channels = channels;
    this.reset();
  }

  /** The outputs that the inputs so far are still owed. */
  get pending(): number {
    return resampledLength(this.#taken, this.step, this.phases) - this.#given;
  }

  reset(): void {
    this.#waiting = newPlanes(this.#channels, this.taps / 2 - 1);
    this.#phase = 0;
    this.#taken = 0;
    this.#given = 0;
  }

  push(planes: readonly Float32Array[]): Planes {
    this.#taken += planes[0].length;
    const spare = this.#waiting[0].length + planes[0].length - this.taps;
    return this.#convert(
      planes,
      Math.max(Math.ceil(((spare + 1) * this.phases - this.#phase) / this.step), 0),
    );
  }

  /** Gives the rest, up to the exact length, and starts a new stream. */
  flush(round?: (x: number) => number): Planes {
    const count = resampledLength(this.#taken, this.step, this.phases, round) - this.#given;
    const rest = this.#convert(newPlanes(this.#channels, this.taps), count);
    this.reset();
    return rest;
  }

  #convert(planes: readonly Float32Array[], count: number): Planes {
    const heap = pcmHeap();
    if (count === 0) {
      this.#waiting = joinPlanes([this.#waiting, planes], this.#channels);
      return newPlanes(this.#channels, 0);
    }
    const kept = this.#waiting[0].length;
    const length = kept + planes[0].length;
    const input = heap.samples.reserve(4 * length);
    const output = heap.packets.reserve(4 * count);
    const end = this.#phase + count * this.step;
    const used = Math.floor(end / this.phases);
    const converted = planes.map((plane, channel) => {
      heap.put(this.#waiting[channel], input);
      heap.put(plane, input + 4 * kept);
      heap.wasm.resample(this.address, input, this.#phase, output, count);
      this.#waiting[channel] = heap.copyFloats(input + 4 * used, length - used);
      return heap.copyFloats(output, count);
    });
    this.#phase = end % this.phases;
    this.#given += count;
    return converted;
  }
}
