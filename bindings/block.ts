/// <reference lib="esnext.disposable" preserve="true" />

import type { CodecExports, CommonExports, Heap } from './heap.js';

interface Orphan {
  readonly heap: Heap<CommonExports>;
  readonly address: number;
}

let orphans: FinalizationRegistry<Orphan> | undefined;

/** Wasm memory that is freed by `dispose()`, or else when this object is collected. */
export class Block<Exports extends CommonExports = CodecExports> {
  /** @internal */
  readonly heap: Heap<Exports>;
  /** @internal 0 once disposed. */
  address: number;

  /** @internal */
  constructor(heap: Heap<Exports>, bytes: number) {
    this.heap = heap;
    this.address = heap.allocate(bytes);
    if (typeof FinalizationRegistry !== 'function') return;
    orphans ??= new FinalizationRegistry((orphan) => orphan.heap.wasm.release(orphan.address));
    orphans.register(this, { heap, address: this.address }, this);
  }

  /** Frees the memory now. A second call does nothing. */
  dispose(): void {
    orphans?.unregister(this);
    this.heap.wasm.release(this.address);
    this.address = 0;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
