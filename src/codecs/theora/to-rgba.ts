import { wrongArgument } from '../../../bindings/error.js';
import { decoderHeap } from '../../../bindings/theora/decoder.js';
import {
  areasOf,
  checkFormat,
  checkFrame,
  checkRgba,
  frameBytes,
  putPlane,
  shiftsOf,
  type TheoraFrame,
} from './frame.js';

/** Four bytes for each pixel, as a canvas takes them. `target` may be the data of an `ImageData`. */
export function frameToRgba(frame: TheoraFrame): Uint8ClampedArray<ArrayBuffer>;
export function frameToRgba<Target extends Uint8ClampedArray | Uint8Array>(
  frame: TheoraFrame,
  target: Target,
): Target;
export function frameToRgba(
  frame: TheoraFrame,
  target?: Uint8ClampedArray | Uint8Array,
): Uint8ClampedArray | Uint8Array {
  if (!frame?.y) throw wrongArgument('The frame', 'an object with the planes y, u and v', frame);
  const format = checkFormat(frame);
  const { width, height } = format;
  checkFrame(frame, areasOf(format));
  const result = target ?? new Uint8ClampedArray(4 * width * height);
  const bytes = checkRgba('The target', result, format);
  const heap = decoderHeap();
  const y = heap.samples.reserve(frameBytes(format));
  const u = y + width * height;
  const v = u + frame.u.width * frame.u.height;
  const pixels = heap.work.reserve(bytes.length);
  putPlane(heap, frame.y, y);
  putPlane(heap, frame.u, u);
  putPlane(heap, frame.v, v);
  heap.wasm.toRgba(y, u, v, ...shiftsOf(format.pixelFormat, 1), width, height, pixels);
  heap.take(pixels, bytes.length, bytes);
  return result;
}
