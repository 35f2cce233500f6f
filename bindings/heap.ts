// The memory of one wasm instance, as JavaScript sees it.

import { CodecError } from './error.js';
import { arrayType, type HeapArray } from './typed-arrays.js';

/** What every module exports. */
export interface CommonExports {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  release(address: number): void;
}

/** What a module that takes or gives PCM exports. */
export interface CodecExports extends CommonExports {
  readPcm(
    format: number,
    source: number,
    stride: number,
    count: number,
    target: number,
    fullScale: number,
  ): void;
  writePcm(
    format: number,
    source: number,
    fullScale: number,
    count: number,
    target: number,
    stride: number,
  ): void;
}

/** What the module of an encoder exports to continue a signal beyond its end. See asm/opus/extrapolate.ts. */
export interface ExtrapolatorExports extends CommonExports {
  extrapolate(samples: number, known: number, count: number, scratch: number): void;
}

const MAX_BLOCK_BYTES = 2 ** 30;
const MAX_CACHED_VIEWS = 4096;

export function outOfMemory(): CodecError {
  return new CodecError(
    'limit',
    'The codec is out of memory. Call dispose() on objects that are no longer needed.',
  );
}

/** A block that all objects of a module use in turn, to pass data in and out within one call. */
class Scratch {
  readonly #heap: Heap<CommonExports>;
  #address = 0;
  #bytes = 0;

  constructor(heap: Heap<CommonExports>) {
    this.#heap = heap;
  }

  /** The address of at least `bytes`, and of a few more for vector kernels. The contents are lost. */
  reserve(bytes: number): number {
    if (bytes >= this.#bytes) {
      const size = Math.max(bytes + 1, Math.min(2 * this.#bytes, 2 ** 24), 4096);
      const address = this.#heap.allocate(size + 64);
      this.#heap.wasm.release(this.#address);
      this.#address = address;
      this.#bytes = size;
    }
    return this.#address;
  }
}

export class Heap<Exports extends CommonExports = CodecExports> {
  readonly wasm: Exports;
  readonly samples: Scratch = new Scratch(this);
  readonly packets: Scratch = new Scratch(this);
  /** For samples on their way between two layouts. */
  readonly work: Scratch = new Scratch(this);
  /** @internal */
  HEAPU8!: EmscriptenModule['HEAPU8'];
  /** @internal */
  HEAP16!: EmscriptenModule['HEAP16'];
  /** @internal */
  HEAP32!: EmscriptenModule['HEAP32'];
  /** @internal */
  HEAPF32!: EmscriptenModule['HEAPF32'];
  /** `set` copies whole arrays only, so the views to copy out of are kept: by address, then by shape. */
  readonly #views = new Map<number, Map<number, HeapArray>>();
  #viewCount = 0;

  constructor(wasm: Exports) {
    this.wasm = wasm;
    this.refresh();
  }

  /** To be called after anything that may allocate, as growth detaches all views. */
  refresh(): void {
    const { buffer } = this.wasm.memory;
    if (this.HEAPU8?.buffer === buffer) return;
    this.HEAPU8 = new Uint8Array(buffer);
    this.HEAP16 = new Int16Array(buffer);
    this.HEAP32 = new Int32Array(buffer);
    this.HEAPF32 = new Float32Array(buffer);
    this.#forgetViews();
  }

  allocate(bytes: number): number {
    const address = bytes <= MAX_BLOCK_BYTES ? this.wasm.allocate(bytes) : 0;
    this.refresh();
    if (address === 0) throw outOfMemory();
    return address;
  }

  /** Copies the first `length` elements in. Only a shorter length than the array's allocates. */
  put(source: HeapArray, address: number, length: number = source.length): void {
    if (length === 0) return;
    const part = length === source.length ? source : source.subarray(0, length);
    this.#arrayLike(source).set(part, address / source.BYTES_PER_ELEMENT);
  }

  /** Copies `length` elements out, to the start of `target`. */
  take(address: number, length: number, target: HeapArray): void {
    if (length === 0) return;
    const whole = this.#arrayLike(target);
    const shape = 4 * length + (whole === this.HEAPF32 ? 0 : Math.min(whole.BYTES_PER_ELEMENT, 3));
    target.set(this.#views.get(address)?.get(shape) ?? this.#newView(whole, address, length, shape));
  }

  copyBytes(address: number, length: number): Uint8Array<ArrayBuffer> {
    return this.HEAPU8.slice(address, address + length);
  }

  copyFloats(address: number, length: number): Float32Array<ArrayBuffer> {
    return this.HEAPF32.slice(address >> 2, (address >> 2) + length);
  }

  #arrayLike(array: HeapArray): HeapArray {
    const size = array.BYTES_PER_ELEMENT;
    if (size < 4) return size === 1 ? this.HEAPU8 : this.HEAP16;
    return arrayType(array) === 'Float32Array' ? this.HEAPF32 : this.HEAP32;
  }

  #newView(whole: HeapArray, address: number, length: number, shape: number): HeapArray {
    if (++this.#viewCount > MAX_CACHED_VIEWS) this.#forgetViews();
    const start = address / whole.BYTES_PER_ELEMENT;
    const view = whole.subarray(start, start + length);
    this.#views.set(address, (this.#views.get(address) ?? new Map()).set(shape, view));
    return view;
  }

  #forgetViews(): void {
    this.#views.clear();
    this.#viewCount = 0;
  }
}
