// For codecs in C, which take and give only interleaved 16-bit integers or floats with no gaps.

import type { Heap } from '../../bindings/heap.js';
import { F32, S16, SAMPLE_BYTES } from '../../bindings/pcm-format.js';
import type { PcmLayout } from './pcm-layout.js';

/** The format that loses nothing of the layout's samples. */
export function plainFormat(layout: PcmLayout): number {
  return layout.shorts ? S16 : F32;
}

/** Where the plain samples are to be: the layout's own memory if it has that form, or else scratch. */
export function plainAddress(heap: Heap, layout: PcmLayout, channels: number, frames: number): number {
  const direct = layout.format === plainFormat(layout) && layout.stride === channels;
  // The scratch also has room for one channel, after the samples.
  return direct ? layout.address : heap.work.reserve(4 * frames * (channels + 1));
}

/** Copies between the layout and `plain`, unless they are the same. */
export function moveSamples(
  heap: Heap,
  layout: PcmLayout,
  plain: number,
  channels: number,
  frames: number,
  toPlain: boolean,
): void {
  if (plain === layout.address) return;
  const { wasm } = heap;
  const format = plainFormat(layout);
  const floats = plain + 4 * frames * channels;
  for (let channel = 0; channel < channels; channel++) {
    const own = layout.address + channel * layout.channelStep;
    const other = plain + channel * SAMPLE_BYTES[format];
    if (toPlain) {
      wasm.readPcm(layout.format, own, layout.stride, frames, floats, 1);
      wasm.writePcm(format, floats, 1, frames, other, channels);
    } else {
      wasm.readPcm(format, other, channels, frames, floats, 1);
      wasm.writePcm(layout.format, floats, 1, frames, own, layout.stride);
    }
  }
}
