/// <reference lib="esnext.disposable" preserve="true" />

// A mixing desk: inputs with a gain each, a limiter, and meters.

import { Block, checkLive } from '../../bindings/block.js';
import { checkBoolean, checkInteger, checkNumber, MAX_CHANNELS } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { type MixerExports, mixerHeap } from '../../bindings/mixer.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { F32, S16 } from '../../bindings/pcm-format.js';
import { arrayType } from '../../bindings/typed-arrays.js';
import { MAX_SAMPLE_RATE } from '../core/limits.js';

export interface MixerOptions {
  readonly sampleRate: number;
  /** 1 by default. */
  readonly channels?: number;
  /** The level that the limiter keeps the sum under: -1 dBFS by default. */
  readonly ceilingDb?: number;
  /** On by default. */
  readonly limiter?: boolean;
}

export type MixerPcm = Float32Array | Int16Array;

/** Samples beyond this would keep the limiter shut for long. NaN becomes silence. */
const LOUDEST = 64;
const MAX_BLOCK_SAMPLES = 2 ** 24;
const [PEAK_FALL_DB_PER_SECOND, RMS_SECONDS] = [24, 0.3];
const [LIMITER_SPAN_SECONDS, RELEASE_DB_PER_SECOND] = [0.0005, 40];

export function toGain(decibels: number): number {
  return 10 ** (decibels / 20);
}

/** In dBFS. The peak falls slowly, and the mean square is that of the last 300 ms or so. */
export class LevelMeter {
  #peak = 0;
  #power = 0;

  get peakDb(): number {
    return 20 * Math.log10(this.#peak);
  }

  get rmsDb(): number {
    return 10 * Math.log10(this.#power);
  }

  /** @internal */
  add(peak: number, power: number, seconds: number): void {
    this.#peak = Math.max(peak, this.#peak * toGain(-PEAK_FALL_DB_PER_SECOND * seconds));
    this.#power += (power - this.#power) * (1 - Math.exp(-seconds / RMS_SECONDS));
  }
}

/** One source of a mixer. A change of its gain takes a block, so that it does not click. */
export class MixerInput {
  /** After the gain, and also while muted. */
  readonly level: LevelMeter = new LevelMeter();
  muted = false;
  /** @internal The gain at the end of the last block. */
  reached: number | undefined;
  #gainDb = 0;

  get gainDb(): number {
    return this.#gainDb;
  }

  set gainDb(value: number) {
    this.#gainDb = checkNumber('gainDb', value, Number.NEGATIVE_INFINITY, 60);
  }
}

/** Sums blocks of interleaved samples, with no delay. */
export class Mixer {
  readonly sampleRate: number;
  readonly channels: number;
  /** After the limiter. */
  readonly level: LevelMeter = new LevelMeter();
  readonly #ceiling: number;
  #sum: Block<MixerExports>;
  #room = 0;
  /** The samples of the sum that inputs have reached. */
  #used = 0;
  #gain = 1;

  constructor(options: MixerOptions) {
    options = watchOptions(options, ['sampleRate', 'channels', 'ceilingDb', 'limiter']);
    this.sampleRate = checkInteger('sampleRate', options.sampleRate, 1, MAX_SAMPLE_RATE);
    this.channels = checkInteger('channels', options.channels ?? 1, 1, MAX_CHANNELS);
    const ceiling = toGain(checkNumber('ceilingDb', options.ceilingDb ?? -1, -60, 0));
    this.#ceiling = checkBoolean('limiter', options.limiter ?? true) ? ceiling : Number.POSITIVE_INFINITY;
    this.#sum = new Block(mixerHeap(), 0);
    warnOfUnread(options);
  }

  /** By how much the limiter lowered the end of the last block. */
  get reductionDb(): number {
    return 20 * Math.log10(1 / this.#gain);
  }

  /** Adds the next block of a source. A shorter one than the others ends early. */
  add(pcm: MixerPcm, input?: MixerInput): void {
    const format = this.#formatOf('The PCM', pcm);
    if (input !== undefined && !(input instanceof MixerInput))
      throw wrongArgument('The input', 'a MixerInput', input);
    const { heap, address } = this.#extend(pcm.length);
    const raw = heap.samples.reserve(pcm.byteLength);
    const floats = heap.work.reserve(4 * pcm.length);
    heap.put(pcm, raw);
    heap.wasm.readPcm(format, raw, 1, pcm.length, floats, 1);
    heap.wasm.clipPcm(floats, (pcm.length + 3) & ~3, floats, LOUDEST);
    const gain = toGain(input?.gainDb ?? 0);
    const to = input?.muted ? 0 : gain;
    heap.wasm.addRamped(address, floats, pcm.length, input?.reached ?? to, to);
    if (!input) return;
    input.reached = to;
    this.#measure(input.level, floats, pcm.length, gain);
  }

  /** Fills `target` with the sum, and starts the next block. Samples that it has no room for are lost. */
  readInto(target: MixerPcm): void {
    const format = this.#formatOf('The target', target);
    const count = target.length;
    const { heap, address } = this.#extend(count);
    const span = Math.ceil(LIMITER_SPAN_SECONDS * this.sampleRate);
    const release = toGain((RELEASE_DB_PER_SECOND * span) / this.sampleRate);
    const spare = heap.samples.reserve(4 * count + 8);
    this.#gain = heap.wasm.limit(
      address,
      count,
      span * this.channels,
      this.#ceiling,
      this.#gain,
      release,
      spare,
    );
    this.#measure(this.level, address, count, 1);
    heap.wasm.writePcm(format, address, 1, count, spare, 1);
    heap.take(spare, count, target);
    this.#used = 0;
  }

  dispose(): void {
    this.#sum.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #formatOf(name: string, pcm: MixerPcm): number {
    checkLive(this.#sum);
    const type = arrayType(pcm);
    if (
      (type === 'Float32Array' || type === 'Int16Array') &&
      pcm.length % this.channels === 0 &&
      pcm.length <= MAX_BLOCK_SAMPLES
    )
      return type === 'Int16Array' ? S16 : F32;
    throw wrongArgument(
      name,
      `a Float32Array or an Int16Array of up to 2^24 samples, in whole frames of ${this.channels}`,
      pcm,
    );
  }

  /** Makes the sum at least so long, with silence. */
  #extend(count: number): Block<MixerExports> {
    const { heap, address } = this.#sum;
    if (count > this.#room) {
      const larger = new Block(heap, 4 * count);
      heap.HEAPU8.copyWithin(larger.address, address, address + 4 * this.#used);
      this.#sum.dispose();
      [this.#sum, this.#room] = [larger, count];
    }
    heap.HEAPU8.fill(0, this.#sum.address + 4 * this.#used, this.#sum.address + 4 * count);
    this.#used = Math.max(this.#used, count);
    return this.#sum;
  }

  #measure(meter: LevelMeter, address: number, count: number, gain: number): void {
    const { wasm } = this.#sum.heap;
    const seconds = count / this.channels / this.sampleRate;
    if (count > 0)
      meter.add(
        gain * wasm.peakOf(address, count),
        (gain * gain * wasm.energyOf(address, count)) / count,
        seconds,
      );
  }
}
