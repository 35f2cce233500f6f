/// <reference lib="esnext.disposable" preserve="true" />

import { CodecError } from './error.js';
import type { CodecExports, CommonExports, Heap } from './heap.js';

let orphans: FinalizationRegistry<() => void> | undefined;
/** The blocks of the `allOrNothing` that is running. */
let recent: Block<CommonExports>[] | undefined;

function release(heap: Heap<CommonExports>, address: number): void {
  heap.wasm.release(address);
}

/** Wasm memory that is freed by `dispose()`, or else when this object is collected. */
export class Block<Exports extends CommonExports = CodecExports> {
  /** @internal */
  readonly heap: Heap<Exports>;
  /** @internal 0 once disposed. */
  address: number;
  readonly #free: () => void;

  /** @internal `free` is for memory that owns more. */
  constructor(
    heap: Heap<Exports>,
    bytes: number,
    free: (heap: Heap<Exports>, address: number) => void = release,
  ) {
    this.heap = heap;
    this.address = heap.allocate(bytes);
    this.#free = free.bind(undefined, heap, this.address);
    recent?.push(this);
    if (typeof FinalizationRegistry !== 'function') return;
    orphans ??= new FinalizationRegistry((freeOrphan) => freeOrphan());
    orphans.register(this, this.#free, this);
  }

  /** Frees the memory now. A second call does nothing. */
  dispose(): void {
    orphans?.unregister(this);
    if (this.address !== 0) this.#free();
    this.address = 0;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** For what is made of several blocks: if `make` throws, those that it has taken are freed. */
export function allOrNothing<T>(make: () => T): T {
  const outer = recent;
  const blocks = outer ?? [];
  const start = blocks.length;
  recent = blocks;
  try {
    return make();
  } catch (error) {
    for (const block of blocks.splice(start)) Block.prototype.dispose.call(block);
    throw error;
  } finally {
    recent = outer;
  }
}

/** @internal */
export function checkLive(state: { readonly address: number }): void {
  if (state.address === 0) throw new CodecError('disposed', 'This codec has been disposed. Make a new one.');
}
