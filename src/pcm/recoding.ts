// Changes how samples are stored, for the formats that have no unsigned or no little-endian ones. No value changes.

import { pcmHeap } from '../../bindings/pcm.js';

/** Returns a copy of samples of `width` bytes each, with their bytes reversed or with their signs flipped. */
export function recoded(change: 'swapBytes' | 'flipSignBits', data: Uint8Array, width: number): Uint8Array {
  const heap = pcmHeap();
  const samples = heap.packets.reserve(data.length);
  heap.put(data, samples);
  heap.wasm[change](samples, data.length / width, width);
  return heap.copyBytes(samples, data.length);
}
