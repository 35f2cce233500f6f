// Turns audio into packets of the A-law or mu-law of ITU-T G.711.

import { pcmHeap } from '../../../bindings/pcm.js';
import type { EncoderFactory } from '../../core/codec.js';
import { pcmEncoding } from './packet-encoder.js';
import { BYTE_LAWS } from './sample-decoder.js';

function compress(law: string, shorts: Uint8Array): Uint8Array {
  const heap = pcmHeap();
  const samples = heap.packets.reserve(shorts.length);
  heap.put(shorts, samples);
  heap.wasm.compressShorts(BYTE_LAWS.indexOf(law), samples, shorts.length / 2, samples);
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
