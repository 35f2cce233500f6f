// A state of libopus, of any flavour, in the memory of its module.

import { Block } from '../block.js';
import type { CodecExports, Heap } from '../heap.js';
import { OPUS_PROJECTION_GET_DEMIXING_MATRIX_REQUEST } from './requests.js';

export type CFunction = (...args: number[]) => number;

/** The functions that scripts/opus.mjs lists, by their C names. */
export type OpusExports = CodecExports & {
  clipPcm(source: number, count: number, target: number, limit: number): void;
  /** Only the encoder's module has this. */
  extrapolate(samples: number, known: number, count: number, scratch: number): void;
} & Readonly<Record<`opus_${string}`, CFunction>>;

export type OpusHeap = Heap<OpusExports>;

/** The word after `opus_` in a family of functions. */
export type Flavour = '' | 'multistream_' | 'projection_' | 'custom_';
export type Direction = 'encode' | 'decode';

/** The functions that work on a state. */
export interface Methods {
  readonly heap: OpusHeap;
  readonly shorts: CFunction;
  readonly floats: CFunction;
  readonly ctl: CFunction;
}

export function methodsOf(heap: OpusHeap, flavour: Flavour, direction: Direction): Methods {
  const { wasm } = heap;
  const name = `opus_${flavour}${direction}` as const;
  return { heap, shorts: wasm[name], floats: wasm[`${name}_float`], ctl: wasm[`${name}r_ctl`] };
}

/** Room for a ctl's arguments, and for what they point to. */
export function ctlScratch(heap: OpusHeap, extraBytes = 0): number {
  return heap.packets.reserve(16 + extraBytes);
}

/** A variadic function takes a pointer to its further arguments. */
export function callCtl(
  { heap, ctl }: Methods,
  state: number,
  request: number,
  first = 0,
  second = 0,
): number {
  const args = ctlScratch(heap);
  heap.HEAP32[args >> 2] = first;
  heap.HEAP32[(args >> 2) + 1] = second;
  return ctl(state, request, args);
}

/** Runs a GET request. `ctlResult` then has the value. */
export function callGetter(methods: Methods, state: number, request: number): number {
  return callCtl(methods, state, request, ctlScratch(methods.heap) + 8);
}

export function ctlResult(heap: OpusHeap): number {
  return heap.HEAP32[(ctlScratch(heap) >> 2) + 2];
}

/** Fills `matrix`, which must have the matrix's size. */
export function getDemixingMatrix(methods: Methods, state: number, matrix: Uint8Array): number {
  const address = ctlScratch(methods.heap, matrix.length) + 16;
  const code = callCtl(methods, state, OPUS_PROJECTION_GET_DEMIXING_MATRIX_REQUEST, address, matrix.length);
  if (code === 0) methods.heap.take(address, matrix.length, matrix);
  return code;
}

/** How to make a state: its size, which is not above 0 for wrong arguments, and its initialiser. */
export interface Recipe {
  readonly methods: Methods;
  readonly bytes: number;
  init(state: number): number;
}

export class OpusState extends Block {
  readonly methods: Methods;
  readonly #recipe: Recipe;

  /** It is not ready before `init`. */
  constructor(recipe: Recipe) {
    super(recipe.methods.heap, recipe.bytes);
    this.methods = recipe.methods;
    this.#recipe = recipe;
  }

  init(): number {
    return this.#recipe.init(this.address);
  }

  /** States hold no pointers into themselves. */
  copyFrom(other: OpusState): void {
    this.heap.HEAPU8.copyWithin(this.address, other.address, other.address + this.#recipe.bytes);
  }

  set(request: number, value: number): number {
    return callCtl(this.methods, this.address, request, value);
  }

  get(request: number): number {
    callGetter(this.methods, this.address, request);
    return ctlResult(this.methods.heap);
  }
}

/** Copies a small table in, for the next call, and returns its address. */
export function putTable(heap: OpusHeap, table: Uint8Array): number {
  const address = heap.samples.reserve(table.length);
  heap.put(table, address);
  return address;
}

/**
 * Decodes like `opus_decode`, to any length. libopus makes up lost audio on its stack or, with several
 * streams, only 120 ms of it, so a longer gap is concealed in pieces.
 */
export function decodeAnyLength(
  decode: CFunction,
  state: number,
  packet: number,
  length: number,
  pcm: number,
  frames: number,
  fec: number,
  piece: number,
  frameBytes: number,
): number {
  let done = 0;
  while ((fec === 1 || length === 0) && frames - done > piece) {
    // The last piece is a whole one, so that it has room for what FEC recovers.
    const count = decode(state, 0, 0, pcm + done * frameBytes, Math.min(frames - done - piece, piece), 0);
    if (count < 0) return count;
    done += count;
  }
  const count = decode(state, packet, length, pcm + done * frameBytes, frames - done, fec);
  return count < 0 ? count : done + count;
}
