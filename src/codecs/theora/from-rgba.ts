import { encoderHeap } from '../../../bindings/theora/encoder.js';
import { checkRgba, createFrame, PLANE_NAMES, shiftsOf, type TheoraFrame, takePlane } from './frame.js';
import type { PixelFormat } from './head.js';

/** Four bytes for each pixel, as in an `ImageData`. */
export interface RgbaImage {
  readonly data: Uint8ClampedArray | Uint8Array;
  readonly width: number;
  readonly height: number;
}

/** Alpha is left out. */
export function frameFromRgba(image: RgbaImage, pixelFormat: PixelFormat = '420'): TheoraFrame {
  const frame = createFrame({ width: image?.width, height: image?.height, pixelFormat });
  const { width, height } = frame;
  const bytes = checkRgba('The data', image.data, frame);
  const heap = encoderHeap();
  const pixels = heap.work.reserve(bytes.length);
  const samples = heap.samples.reserve(width * height);
  heap.put(bytes, pixels);
  for (const [plane, name] of PLANE_NAMES.entries()) {
    heap.wasm.fromRgba(pixels, width, height, plane, ...shiftsOf(pixelFormat, plane), samples);
    takePlane(heap, samples, frame[name]);
  }
  return frame;
}
