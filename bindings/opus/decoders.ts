// The decoding module, and the recipes of its states.

import { packed } from '../generated/opus-decoder.js';
import { lazyHeap } from '../loader.js';
import { methodsOf, type OpusHeap, putTable, type Recipe } from './state.js';

export const decoderHeap: () => OpusHeap = /* @__PURE__ */ lazyHeap(packed);

export function plainDecoder(rate: number, channels: number): Recipe {
  const heap = decoderHeap();
  return {
    methods: methodsOf(heap, '', 'decode'),
    bytes: heap.wasm.opus_decoder_get_size(channels),
    init: (state) => heap.wasm.opus_decoder_init(state, rate, channels),
  };
}

export function multistreamDecoder(
  rate: number,
  channels: number,
  streams: number,
  coupled: number,
  mapping: Uint8Array,
): Recipe {
  const heap = decoderHeap();
  return {
    methods: methodsOf(heap, 'multistream_', 'decode'),
    bytes: heap.wasm.opus_multistream_decoder_get_size(streams, coupled),
    init: (state) =>
      heap.wasm.opus_multistream_decoder_init(
        state,
        rate,
        channels,
        streams,
        coupled,
        putTable(heap, mapping),
      ),
  };
}

export function projectionDecoder(
  rate: number,
  channels: number,
  streams: number,
  coupled: number,
  matrix: Uint8Array,
): Recipe {
  const heap = decoderHeap();
  return {
    methods: methodsOf(heap, 'projection_', 'decode'),
    bytes: heap.wasm.opus_projection_decoder_get_size(channels, streams, coupled),
    init: (state) =>
      heap.wasm.opus_projection_decoder_init(
        state,
        rate,
        channels,
        streams,
        coupled,
        putTable(heap, matrix),
        matrix.length,
      ),
  };
}
