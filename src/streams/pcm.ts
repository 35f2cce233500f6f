// PCM on its way into and out of streams.

import { checkChoice } from '../../bindings/checks.js';
import { chunkFrames, inChunks } from '../codecs/pcm/planes.js';
import { SampleEncoder } from '../codecs/pcm/sample-encoder.js';
import type { Pcm, PcmFormat } from '../codecs/pcm-layout.js';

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
export function piecesOf(pcm: Pcm): Pcm[] {
  const step = chunkFrames(1);
  if (ArrayBuffer.isView(pcm) && pcm.length > step)
    return Array.from({ length: Math.ceil(pcm.length / step) }, (_, i) =>
      pcm.subarray(i * step, (i + 1) * step),
    );
  const planar =
    Array.isArray(pcm) &&
    pcm.every((plane) => ArrayBuffer.isView(plane) && (plane as Float32Array).length === pcm[0].length);
  return planar && pcm[0]?.length > step ? inChunks(pcm) : [pcm];
}
