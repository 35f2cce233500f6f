/// <reference lib="esnext.disposable" preserve="true" />
// The encoders and decoders of celt.h.

import {
  type ErrorPointer,
  elementsOf,
  type Floats,
  holdsBytes,
  inRange,
  orIfFull,
  report,
  type Shorts,
} from '../c-values.js';
import { F32, S16 } from '../pcm-format.js';
import { tablesOf } from './c-mode.js';
import type { CELTMode } from './constants.js';
import * as C from './constants.js';
import { CeltState, MAX_CODED_BYTES } from './state.js';

/** `dispose()` is the `destroy` function. A handle that is dropped is freed too. */
interface Handle<Kind extends string> {
  readonly kind: Kind;
  dispose(): void;
  [Symbol.dispose](): void;
}

export type CELTEncoder = Handle<'encoder'>;
export type CELTDecoder = Handle<'decoder'>;
type Direction = 'encoder' | 'decoder';
type CtlArguments = [request: C.CeltRequest] | C.CeltRequest;

class Coder<Kind extends Direction = Direction> extends CeltState implements Handle<Kind> {
  readonly kind: Kind;
  readonly handle: CELTMode;

  constructor(kind: Kind, handle: CELTMode, ...rest: [mode: CeltState['mode'], channels: number]) {
    super(kind, ...rest);
    this.kind = kind;
    this.handle = handle;
  }
}

function isCoder(st: unknown, kind: Direction): st is Coder {
  return st instanceof Coder && st.kind === kind && st.address !== 0;
}

function create<Kind extends Direction>(
  kind: Kind,
  mode: CELTMode | null,
  channels: number,
  error: ErrorPointer,
): Handle<Kind> | null {
  const tables = tablesOf(mode);
  let result: Coder<Kind> | number = tables ? C.CELT_BAD_ARG : C.CELT_INVALID_MODE;
  if (mode && tables && inRange(channels, 1, 2))
    result = orIfFull(() => new Coder(kind, mode, tables, channels), C.CELT_ALLOC_FAIL);
  report(error, typeof result === 'number' ? result : C.CELT_OK);
  return typeof result === 'number' ? null : result;
}

function ctl(st: unknown, kind: Direction, args: CtlArguments): number {
  if (!isCoder(st, kind)) return C.CELT_INVALID_STATE;
  const [request, value] = (Array.isArray(args[0]) ? args[0] : args) as C.CeltRequest;
  if (request === C.CELT_GET_MODE_REQUEST) {
    if (!Array.isArray(value)) return C.CELT_BAD_ARG;
    value[0] = st.handle;
    return C.CELT_OK;
  }
  if (!tablesOf(st.handle)) return C.CELT_INVALID_MODE;
  if (request === C.CELT_RESET_STATE_REQUEST) {
    st.reset();
    return C.CELT_OK;
  }
  const most = new Map([
    [C.CELT_SET_START_BAND_REQUEST, st.mode.bands - 1],
    [C.CELT_SET_COMPLEXITY_REQUEST, 10],
    [C.CELT_SET_PREDICTION_REQUEST, 2],
    [C.CELT_SET_VBR_RATE_REQUEST, 2 ** 31 - 1],
  ]).get(request);
  if (most === undefined || (!st.encodes && request !== C.CELT_SET_START_BAND_REQUEST))
    return C.CELT_UNIMPLEMENTED;
  if (!inRange(value, 0, most)) return C.CELT_BAD_ARG;
  if (request === C.CELT_SET_START_BAND_REQUEST) st.firstBand = value;
  else if (request === C.CELT_SET_COMPLEXITY_REQUEST) st.complexity = value;
  else if (request === C.CELT_SET_PREDICTION_REQUEST) st.prediction = value;
  else st.setVariableBitrate(value);
  return C.CELT_OK;
}

/** `width` is the bytes of a sample. Any call may be followed by one that asks for the resynthesis, so all keep it up. */
function encode(
  st: unknown,
  width: number,
  pcm: Shorts | Floats,
  resynthesis: Shorts | Floats | null,
  frames: number,
  data: Uint8Array,
  capacity: number,
): number {
  if (!isCoder(st, 'encoder')) return C.CELT_INVALID_STATE;
  if (!tablesOf(st.handle)) return C.CELT_INVALID_MODE;
  const { heap, channels } = st;
  const [shift, samples] = [st.mode.shiftOf(frames), frames * channels];
  const fits = (array: Shorts | Floats) => elementsOf(array, width, samples) > 0;
  if (
    shift < 0 ||
    !fits(pcm) ||
    (resynthesis && !fits(resynthesis)) ||
    !holdsBytes(data, capacity) ||
    capacity < 1
  )
    return C.CELT_BAD_ARG;
  return orIfFull(() => {
    const room = Math.min(capacity, MAX_CODED_BYTES);
    const [input, output] = [heap.samples.reserve(samples * width), heap.packets.reserve(room)];
    const format = width === 2 ? S16 : F32;
    heap.put(pcm, input, elementsOf(pcm, width, samples));
    heap.wasm.take(st.address, shift, st.firstBand, format, input, channels, width);
    const length = st.encode(shift, output, room, true);
    heap.take(output, length, data);
    if (resynthesis) {
      heap.wasm.resynthesize(st.address, format, input, channels, width);
      heap.take(input, elementsOf(resynthesis, width, samples), resynthesis);
    }
    return length;
  }, C.CELT_ALLOC_FAIL);
}

function decode(
  st: unknown,
  width: number,
  data: Uint8Array | null,
  len: number,
  pcm: Shorts | Floats,
  frames: number,
): number {
  if (!isCoder(st, 'decoder')) return C.CELT_INVALID_STATE;
  if (!tablesOf(st.handle)) return C.CELT_INVALID_MODE;
  const { heap, channels } = st;
  const shift = st.mode.shiftOf(frames);
  const elements = shift < 0 ? 0 : elementsOf(pcm, width, frames * channels);
  if (elements === 0 || (data !== null && !holdsBytes(data, len))) return C.CELT_BAD_ARG;
  const bytes = data ? len : 0;
  if (bytes > MAX_CODED_BYTES) return C.CELT_CORRUPTED_DATA;
  return orIfFull(() => {
    const [output, input] = [heap.samples.reserve(frames * channels * width), heap.packets.reserve(bytes)];
    if (data) heap.put(data, input, bytes);
    heap.wasm.decode(
      st.address,
      shift,
      st.firstBand,
      input,
      bytes,
      width === 2 ? S16 : F32,
      output,
      channels,
      width,
    );
    heap.take(output, elements, pcm);
    return C.CELT_OK;
  }, C.CELT_ALLOC_FAIL);
}

export function celt_encoder_create(
  mode: CELTMode | null,
  channels: number,
  error?: ErrorPointer,
): CELTEncoder | null {
  return create('encoder', mode, channels, error);
}

export function celt_encoder_destroy(st: CELTEncoder | null): void {
  if (isCoder(st, 'encoder')) st.dispose();
}

export function celt_encoder_ctl(st: CELTEncoder | null, ...request: CtlArguments): number {
  return ctl(st, 'encoder', request);
}

type Encode<Pcm> = (st: CELTEncoder | null, pcm: Pcm, ...rest: Packet) => number;
type Resynthesize<Pcm> = (
  st: CELTEncoder | null,
  pcm: Pcm,
  optional_resynthesis: Pcm | null,
  ...rest: Packet
) => number;
type Packet = [frame_size: number, compressed: Uint8Array, nbCompressedBytes: number];
type Decode<Pcm> = (
  st: CELTDecoder | null,
  data: Uint8Array | null,
  len: number,
  pcm: Pcm,
  frame_size: number,
) => number;

export const celt_encode: Encode<Shorts> = (st, pcm, ...rest) => encode(st, 2, pcm, null, ...rest);
export const celt_encode_float: Encode<Floats> = (st, pcm, ...rest) => encode(st, 4, pcm, null, ...rest);
export const celt_encode_resynthesis: Resynthesize<Shorts> = (st, ...rest) => encode(st, 2, ...rest);
export const celt_encode_resynthesis_float: Resynthesize<Floats> = (st, ...rest) => encode(st, 4, ...rest);

export function celt_decoder_create(
  mode: CELTMode | null,
  channels: number,
  error?: ErrorPointer,
): CELTDecoder | null {
  return create('decoder', mode, channels, error);
}

export function celt_decoder_destroy(st: CELTDecoder | null): void {
  if (isCoder(st, 'decoder')) st.dispose();
}

export function celt_decoder_ctl(st: CELTDecoder | null, ...request: CtlArguments): number {
  return ctl(st, 'decoder', request);
}

export const celt_decode: Decode<Shorts> = (st, ...rest) => decode(st, 2, ...rest);
export const celt_decode_float: Decode<Floats> = (st, ...rest) => decode(st, 4, ...rest);
