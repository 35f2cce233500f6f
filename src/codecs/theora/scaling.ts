import { decoderHeap } from '../../../bindings/theora/decoder.js';
import { type FramePlane, putPlane, takePlane } from './frame.js';

/** Fills `target` from a plane of any size. 0 and 255 become the ends of `range`. */
export function scalePlane(
  source: FramePlane,
  target: FramePlane,
  range: readonly [number, number] = [0, 255],
): void {
  const heap = decoderHeap();
  const from = heap.samples.reserve(source.width * (source.height + 1));
  const to = heap.work.reserve(target.width * target.height);
  putPlane(heap, source, from);
  heap.wasm.scalePlane(from, source.width, source.height, to, target.width, target.height, ...range);
  takePlane(heap, to, target);
}
