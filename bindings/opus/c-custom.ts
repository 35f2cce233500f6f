// opus_custom.h: CELT alone, at other rates and frame sizes. It has a module of its own.

import { areInts, type ErrorPointer, type Floats, inRange, report, type Shorts } from '../c-values.js';
import { packed } from '../generated/opus-custom.js';
import { lazyHeap } from '../loader.js';
import { decode, encode } from './c-coding.js';
import { type CtlArguments, ctl } from './c-ctl.js';
import { create, destroy, initialize, type OpusHandle, type Plan } from './c-handle.js';
import { OPUS_BAD_ARG } from './constants.js';
import { methodsOf, type OpusHeap } from './state.js';

export type opus_custom_encoder_t = OpusHandle<'custom encoder'>;
export type opus_custom_decoder_t = OpusHandle<'custom decoder'>;
export interface opus_custom_mode_t {
  readonly kind: 'custom mode';
}

const customHeap: () => OpusHeap = /* @__PURE__ */ lazyHeap(packed);
/** The tables of a mode are made once and kept, so that no coder can outlive them. */
const tables = /* @__PURE__ */ new Map<string, { address: number; code: number }>();
const addresses = /* @__PURE__ */ new WeakMap<object, number>();

function tablesOf(rate: number, frameSize: number): { address: number; code: number } {
  const heap = customHeap();
  const error = heap.packets.reserve(4);
  const address = heap.wasm.opus_custom_mode_create(rate, frameSize, error);
  heap.refresh();
  return { address, code: heap.HEAP32[error >> 2] };
}

export function opus_custom_mode_create(
  Fs: number,
  frame_size: number,
  error?: ErrorPointer,
): opus_custom_mode_t | null {
  const known = areInts(Fs, frame_size)
    ? (tables.get(`${Fs} ${frame_size}`) ?? tablesOf(Fs, frame_size))
    : undefined;
  report(error, known?.code ?? OPUS_BAD_ARG);
  if (!known || known.code === OPUS_BAD_ARG) return null;
  tables.set(`${Fs} ${frame_size}`, known);
  const mode = { kind: 'custom mode' } as const;
  addresses.set(mode, known.address);
  return known.address === 0 ? null : mode;
}

export function opus_custom_mode_destroy(mode: opus_custom_mode_t | null): void {
  if (mode) addresses.delete(mode);
}

function plan(direction: 'encode' | 'decode', mode: opus_custom_mode_t | null, channels: number): Plan {
  const address = mode && addresses.get(mode);
  if (!address || !inRange(channels, 1, 2)) return OPUS_BAD_ARG;
  const heap = customHeap();
  const bytes = heap.wasm[`opus_custom_${direction}r_get_size`](address, channels);
  const init = (state: number) => heap.wasm[`opus_custom_${direction}r_init`](state, address, channels);
  return { recipe: { methods: methodsOf(heap, 'custom_', direction), bytes, init }, channels, rate: 0 };
}

function sizeOf(planned: Plan): number {
  return typeof planned === 'number' ? 0 : planned.recipe.bytes;
}

export function opus_custom_encoder_get_size(mode: opus_custom_mode_t | null, channels: number): number {
  return sizeOf(plan('encode', mode, channels));
}

export function opus_custom_encoder_create(
  mode: opus_custom_mode_t | null,
  channels: number,
  error?: ErrorPointer,
): opus_custom_encoder_t | null {
  return create('custom encoder', plan('encode', mode, channels), error);
}

export function opus_custom_encoder_init(
  st: opus_custom_encoder_t | null,
  mode: opus_custom_mode_t | null,
  channels: number,
): number {
  return initialize(st, 'custom encoder', plan('encode', mode, channels));
}

export function opus_custom_encode(
  st: opus_custom_encoder_t | null,
  pcm: Shorts,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'custom encoder', 2, pcm, frame_size, data, max_data_bytes);
}

export function opus_custom_encode_float(
  st: opus_custom_encoder_t | null,
  pcm: Floats,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'custom encoder', 4, pcm, frame_size, data, max_data_bytes);
}

export function opus_custom_encoder_ctl(st: opus_custom_encoder_t | null, ...request: CtlArguments): number {
  return ctl(st, 'custom encoder', request);
}

export function opus_custom_encoder_destroy(st: opus_custom_encoder_t | null): void {
  destroy(st, 'custom encoder');
}

export function opus_custom_decoder_get_size(mode: opus_custom_mode_t | null, channels: number): number {
  return sizeOf(plan('decode', mode, channels));
}

export function opus_custom_decoder_create(
  mode: opus_custom_mode_t | null,
  channels: number,
  error?: ErrorPointer,
): opus_custom_decoder_t | null {
  return create('custom decoder', plan('decode', mode, channels), error);
}

export function opus_custom_decoder_init(
  st: opus_custom_decoder_t | null,
  mode: opus_custom_mode_t | null,
  channels: number,
): number {
  return initialize(st, 'custom decoder', plan('decode', mode, channels));
}

export function opus_custom_decode(
  st: opus_custom_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Shorts,
  frame_size: number,
): number {
  return decode(st, 'custom decoder', 2, data, len, pcm, frame_size, 0);
}

export function opus_custom_decode_float(
  st: opus_custom_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Floats,
  frame_size: number,
): number {
  return decode(st, 'custom decoder', 4, data, len, pcm, frame_size, 0);
}

export function opus_custom_decoder_ctl(st: opus_custom_decoder_t | null, ...request: CtlArguments): number {
  return ctl(st, 'custom decoder', request);
}

export function opus_custom_decoder_destroy(st: opus_custom_decoder_t | null): void {
  destroy(st, 'custom decoder');
}
