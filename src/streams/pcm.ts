// PCM on its way into and out of streams.

import { checkChoice } from '../../bindings/checks.js';
import { checkAttached } from '../core/bytes.js';
import type { Pcm, PcmFormat } from '../pcm/pcm-layout.js';
import { chunkFrames, slicePlanes } from '../pcm/planes.js';
import { SampleEncoder } from '../pcm/sample-encoder.js';

export type Bytes = Uint8Array<ArrayBuffer>;

/** With a `pcmFormat` in the options a stream gives bytes, and else its own kind of chunk. */
export type Output<Format, Own> = Format extends PcmFormat ? Bytes : Own;

const BITS = { s16: 16, s24: 24, 's24-packed': 24, f32: 'f32' } as const;

export function byteEncoder(pcmFormat: PcmFormat | undefined): SampleEncoder | undefined {
  if (pcmFormat === undefined) return undefined;
  const format = checkChoice('pcmFormat', pcmFormat, Object.keys(BITS) as PcmFormat[]);
  return new SampleEncoder(BITS[format], false, format !== 's24');
}

/** Cuts a long chunk, so that other tasks can run in between. What is no PCM is left for its taker to refuse. */
export function* piecesOf(pcm: Pcm): Generator<Pcm, void> {
  const step = chunkFrames(1);
  const arrays = ArrayBuffer.isView(pcm) ? [pcm] : Array.isArray(pcm) ? (pcm as Float32Array[]) : [];
  const length = arrays[0]?.length;
  if (!(length > step && arrays.every((array) => ArrayBuffer.isView(array) && array.length === length)))
    return yield pcm;
  const size = chunkFrames(arrays.length);
  for (let at = 0; at < length; at += size) {
    for (const array of arrays) checkAttached(array, length);
    yield ArrayBuffer.isView(pcm) ? pcm.subarray(at, at + size) : slicePlanes(pcm, at, at + size);
  }
}
