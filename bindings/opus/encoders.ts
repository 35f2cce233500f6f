// The encoding module, and the recipes of its states.

import { packed } from '../generated/opus-encoder.js';
import { lazyHeap } from '../loader.js';
import { methodsOf, type OpusHeap, putTable, type Recipe } from './state.js';

export const encoderHeap: () => OpusHeap = /* @__PURE__ */ lazyHeap(packed);

/** The streams that libopus chose. A recipe's `init` fills it. */
export interface ChosenStreams {
  streams: number;
  coupled: number;
  mapping: Uint8Array;
}

export function plainEncoder(rate: number, channels: number, application: number): Recipe {
  const heap = encoderHeap();
  return {
    methods: methodsOf(heap, '', 'encode'),
    bytes: heap.wasm.opus_encoder_get_size(channels),
    init: (state) => heap.wasm.opus_encoder_init(state, rate, channels, application),
  };
}

export function multistreamEncoder(
  rate: number,
  channels: number,
  { streams, coupled, mapping }: ChosenStreams,
  application: number,
): Recipe {
  const heap = encoderHeap();
  return {
    methods: methodsOf(heap, 'multistream_', 'encode'),
    bytes: heap.wasm.opus_multistream_encoder_get_size(streams, coupled),
    init: (state) =>
      heap.wasm.opus_multistream_encoder_init(
        state,
        rate,
        channels,
        streams,
        coupled,
        putTable(heap, mapping),
        application,
      ),
  };
}

/** `projected` picks the ambisonics encoder of family 3, which has a matrix in place of a mapping. */
export function familyEncoder(
  rate: number,
  channels: number,
  family: number,
  projected: boolean,
  application: number,
  chosen: ChosenStreams,
): Recipe {
  const heap = encoderHeap();
  const { wasm } = heap;
  return {
    methods: methodsOf(heap, projected ? 'projection_' : 'multistream_', 'encode'),
    bytes: (projected
      ? wasm.opus_projection_ambisonics_encoder_get_size
      : wasm.opus_multistream_surround_encoder_get_size)(channels, family),
    init(state) {
      const out = heap.samples.reserve(8 + 256);
      const code = projected
        ? wasm.opus_projection_ambisonics_encoder_init(
            state,
            rate,
            channels,
            family,
            out,
            out + 4,
            application,
          )
        : wasm.opus_multistream_surround_encoder_init(
            state,
            rate,
            channels,
            family,
            out,
            out + 4,
            out + 8,
            application,
          );
      [chosen.streams, chosen.coupled] = heap.HEAP32.subarray(out >> 2);
      chosen.mapping = heap.copyBytes(out + 8, projected ? 0 : channels);
      return code;
    },
  };
}
