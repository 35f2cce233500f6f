// Turns audio into packets of the A-law or mu-law of ITU-T G.711.

import { g711Heap } from '../../../bindings/g711.js';
import type { EncoderFactory } from '../../core/codec.js';
import { pcmEncoding } from './packet-encoder.js';

function compress(law: string, shorts: Uint8Array): Uint8Array {
  const heap = g711Heap();
  const samples = heap.packets.reserve(shorts.length);
  heap.put(shorts, samples);
  heap.wasm.compressShorts(law === 'alaw', samples, shorts.length / 2, samples);
  return heap.copyBytes(samples, shorts.length / 2);
}

/** G.711 is defined on integers, so the audio is rounded to 16 bits first. */
export function compandedEncoding(codec: 'alaw' | 'mulaw'): EncoderFactory {
  return {
    options: [],
    inherit: pcmEncoding.inherit,
    create(source, { sampleRate, channels }) {
      const linear = pcmEncoding.create(source, { sampleRate, channels });
      return {
        ...linear,
        config: { codec, ...linear.input },
        encode: (planes) =>
          linear.encode(planes).map((packet) => ({ ...packet, data: compress(codec, packet.data) })),
      };
    },
  };
}
