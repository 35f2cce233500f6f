// The encoder of opus.h.

import { areInts, type ErrorPointer, type Floats, type Shorts } from '../c-values.js';
import { encode } from './c-coding.js';
import { type CtlArguments, ctl } from './c-ctl.js';
import { create, destroy, initialize, type OpusHandle, type Plan } from './c-handle.js';
import { OPUS_BAD_ARG } from './constants.js';
import { encoderHeap, plainEncoder } from './encoders.js';

export type opus_encoder_t = OpusHandle<'encoder'>;

function plan(rate: number, channels: number, application: number): Plan {
  return areInts(rate, channels, application)
    ? { recipe: plainEncoder(rate, channels, application), channels, rate }
    : OPUS_BAD_ARG;
}

export function opus_encoder_get_size(channels: number): number {
  return areInts(channels) ? encoderHeap().wasm.opus_encoder_get_size(channels) : 0;
}

export function opus_encoder_create(
  Fs: number,
  channels: number,
  application: number,
  error?: ErrorPointer,
): opus_encoder_t | null {
  return create('encoder', plan(Fs, channels, application), error);
}

export function opus_encoder_init(
  st: opus_encoder_t | null,
  Fs: number,
  channels: number,
  application: number,
): number {
  return initialize(st, 'encoder', plan(Fs, channels, application));
}

export function opus_encode(
  st: opus_encoder_t | null,
  pcm: Shorts,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'encoder', 2, pcm, frame_size, data, max_data_bytes);
}

export function opus_encode_float(
  st: opus_encoder_t | null,
  pcm: Floats,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'encoder', 4, pcm, frame_size, data, max_data_bytes);
}

export function opus_encoder_ctl(st: opus_encoder_t | null, ...request: CtlArguments): number {
  return ctl(st, 'encoder', request);
}

export function opus_encoder_destroy(st: opus_encoder_t | null): void {
  destroy(st, 'encoder');
}
