import { Block } from '../block.js';
import { CodecError } from '../error.js';
import type { CommonExports, Heap } from '../heap.js';

/** What both of Theora's modules export. */
export interface TheoraExports extends CommonExports {
  measure(width: number, height: number, format: number): number;
  setUp(
    memory: number,
    width: number,
    height: number,
    format: number,
    header: number,
    length: number,
  ): number;
}

/** The sizes are those of the coded frame, and `format` is as in the first header. */
export interface Geometry {
  readonly frameWidth: number;
  readonly frameHeight: number;
  readonly format: number;
}

/** `setup` is the third header, less its signature. */
export function createState<Exports extends TheoraExports>(
  heap: Heap<Exports>,
  { frameWidth, frameHeight, format }: Geometry,
  setup: Uint8Array,
): Block<Exports> {
  const header = heap.packets.reserve(setup.length);
  const state = new Block(heap, heap.wasm.measure(frameWidth, frameHeight, format) >>> 0);
  heap.put(setup, header);
  if (heap.wasm.setUp(state.address, frameWidth, frameHeight, format, header, setup.length)) return state;
  state.dispose();
  throw new CodecError('invalid-data', 'The setup header of Theora is damaged.');
}
