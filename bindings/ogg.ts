import { packed } from './generated/ogg.js';
import type { CommonExports, Heap } from './heap.js';
import { lazyHeap } from './loader.js';

/** See asm/ogg/scan.ts. */
interface OggExports extends CommonExports {
  scanPages(bytes: number, length: number, final: boolean, found: number): number;
  seal(page: number, size: number): number;
}

const oggHeap: () => Heap<OggExports> = /* @__PURE__ */ lazyHeap(packed);

/** The start and the end of each good page, and then those of the bytes that may yet become one. */
export function scanPages(bytes: Uint8Array, final: boolean): Int32Array {
  const heap = oggHeap();
  const input = heap.packets.reserve(bytes.length);
  const found = heap.samples.reserve(8 * (Math.floor(bytes.length / 27) + 1));
  heap.put(bytes, input);
  const count = heap.wasm.scanPages(input, bytes.length, final, found);
  return heap.HEAP32.slice(found >> 2, (found >> 2) + 2 * count + 2);
}

/** Fills in a page's checksum. */
export function sealPage(page: Uint8Array): void {
  const heap = oggHeap();
  const address = heap.packets.reserve(page.length);
  heap.put(page, address);
  heap.wasm.seal(address, page.length);
  page.set(heap.HEAPU8.subarray(address + 22, address + 26), 22);
}
