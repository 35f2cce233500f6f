// The shapes of PCM that the classes take, and their way into and out of wasm memory.

import { checkChoice, checkInteger } from '../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../bindings/error.js';
import type { Heap } from '../../bindings/heap.js';
import { F32, formatOfArray, S16, SAMPLE_BYTES } from '../../bindings/pcm-format.js';
import { arrayType, type HeapArray, isFloats } from '../../bindings/typed-arrays.js';

/**
 * Interleaved samples, or one `Float32Array` for each channel. An `Int32Array` holds 24-bit samples,
 * floats run from -1 to 1, and a `Uint8Array` holds the bytes that the `pcmFormat` option names.
 */
export type Pcm = Int16Array | Int32Array | Float32Array | Uint8Array | readonly Float32Array[];

/** Little-endian samples as bytes. 's24' takes four bytes for each, and 's24-packed' three. */
export type PcmFormat = 's16' | 's24' | 's24-packed' | 'f32';

export interface FrameOptions {
  /** The samples from one of a channel to its next, to pick channels out of wider interleaved PCM. */
  readonly stride?: number;
}

/** In the order of their numbers. */
const PCM_FORMATS: readonly PcmFormat[] = ['s16', 's24', 's24-packed', 'f32'];

/** Scratch memory has room for this many beyond what was reserved. */
const SPARE_ELEMENTS = 16;

/** @internal The layout of the PCM of the call in progress. */
export class PcmLayout {
  format: number = F32;
  address = 0;
  /** The samples from one of a channel to its next. */
  stride = 1;
  /** The bytes from the first sample of one channel to that of the next. */
  channelStep = 0;
  planar = false;
  /** The samples of all channels in the array, or in the planes. */
  length = 0;
  /** Whether the samples are 16-bit integers, or floats that were made from such. */
  shorts = false;
  readonly #heap: Heap;
  readonly #channels: number;
  readonly #byteFormat: number | undefined;
  /** The elements of the interleaved array for each sample: above 1 for bytes. */
  #width = 1;

  constructor(heap: Heap, channels: number, pcmFormat: PcmFormat | undefined) {
    this.#heap = heap;
    this.#channels = channels;
    if (pcmFormat !== undefined)
      this.#byteFormat = PCM_FORMATS.indexOf(checkChoice('pcmFormat', pcmFormat, PCM_FORMATS));
  }

  /** Learns the format and the length of `pcm`, which is called `name` in errors. */
  inspect(name: string, pcm: Pcm, options?: FrameOptions): void {
    const channels = this.#channels;
    const stride = options?.stride;
    this.planar = Array.isArray(pcm);
    if (Array.isArray(pcm)) {
      this.#inspectPlanes(name, pcm);
      if (stride !== undefined) throw wrongArgument('stride', 'left out for planar PCM', stride);
      return;
    }
    const type = arrayType(pcm);
    const format = type === 'Uint8Array' ? this.#byteFormat : formatOfArray(type);
    if (format === undefined) {
      const cure = type === 'Uint8Array' ? " (for bytes, set the pcmFormat option, such as 's16')" : '';
      throw wrongArgument(
        name,
        `an Int16Array, Int32Array, Float32Array or array of Float32Array${cure}`,
        pcm,
      );
    }
    this.format = format;
    this.shorts = format === S16;
    this.#width = type === 'Uint8Array' ? SAMPLE_BYTES[format] : 1;
    this.length = pcm.length / this.#width;
    this.stride = stride === undefined ? channels : checkInteger('stride', stride, channels, 65535);
    this.channelStep = SAMPLE_BYTES[format];
  }

  #inspectPlanes(name: string, planes: readonly Float32Array[]): void {
    const channels = this.#channels;
    let alike = planes.length === channels;
    for (let i = 0; alike && i < channels; i++)
      alike = isFloats(planes[i]) && planes[i].length === planes[0].length;
    if (!alike) {
      throw wrongArgument(
        name,
        `a typed array or, if planar, ${channels} Float32Array of one length`,
        planes,
      );
    }
    this.format = F32;
    this.shorts = false;
    this.#width = 1;
    this.length = channels * planes[0].length;
    this.stride = 1;
  }

  /** The layout of interleaved floats that are in wasm memory already. */
  setInterleavedFloats(address: number, shorts = false): void {
    this.shorts = shorts;
    this.format = F32;
    this.address = address;
    this.planar = false;
    this.stride = this.#channels;
    this.channelStep = 4;
    this.#width = 1;
  }

  /** The samples from the first of `frames` to the last. */
  span(frames: number): number {
    return this.planar ? frames * this.#channels : (frames - 1) * this.stride + this.#channels;
  }

  /** Throws unless the PCM holds `frames`, and with `exactly`, no more. */
  checkLength(name: string, frames: number, exactly: boolean, cure = ''): void {
    const most = exactly ? frames * (this.planar ? this.#channels : this.stride) : Number.POSITIVE_INFINITY;
    if (this.length >= this.span(frames) && this.length <= most) return;
    const channels = this.#channels;
    const need = `${exactly ? '' : 'at least '}${this.span(frames)} samples (${frames} x ${channels} channel${channels > 1 ? 's' : ''})`;
    throw new CodecError('invalid-argument', `${name} must hold ${need}, but holds ${this.length}.${cure}`);
  }

  /** Makes room for `frames` in wasm memory. */
  reserve(frames: number): void {
    this.address = this.#heap.samples.reserve(this.span(frames) * SAMPLE_BYTES[this.format]);
    if (this.planar) this.channelStep = 4 * frames;
  }

  /** Whether writing `frames` leaves samples between them that have to be kept. */
  get hasGaps(): boolean {
    return !this.planar && this.stride > this.#channels;
  }

  copyIn(pcm: Pcm, frames: number): void {
    if (this.planar) {
      const planes = pcm as readonly Float32Array[];
      for (let i = 0; i < planes.length; i++)
        this.#heap.put(planes[i], this.address + i * this.channelStep, frames);
    } else {
      // Copying the few samples past the span costs less than a view that leaves them out.
      const needed = this.span(frames) * this.#width;
      const length = pcm.length - needed <= SPARE_ELEMENTS ? pcm.length : needed;
      this.#heap.put(pcm as HeapArray, this.address, length);
    }
  }

  copyOut(pcm: Pcm, frames: number): void {
    if (this.planar) {
      const planes = pcm as readonly Float32Array[];
      for (let i = 0; i < planes.length; i++)
        this.#heap.take(this.address + i * this.channelStep, frames, planes[i]);
    } else this.#heap.take(this.address, this.span(frames) * this.#width, pcm as HeapArray);
  }
}

const layouts = /* @__PURE__ */ new WeakMap<Heap, Map<PcmFormat | undefined, PcmLayout[]>>();

/** @internal Codecs of one format share a layout, which so stays in the cache when many take turns. */
export function layoutFor(heap: Heap, channels: number, pcmFormat: PcmFormat | undefined): PcmLayout {
  const byFormat = layouts.get(heap) ?? new Map<PcmFormat | undefined, PcmLayout[]>();
  const byChannels = byFormat.get(pcmFormat) ?? [];
  byChannels[channels] ??= new PcmLayout(heap, channels, pcmFormat);
  layouts.set(heap, byFormat.set(pcmFormat, byChannels));
  return byChannels[channels];
}
