// The ambisonics encoder of opus_projection.h.

import { areInts, type ErrorPointer, type Floats, type IntPointer, type Shorts } from '../c-values.js';
import { encode } from './c-coding.js';
import { type CtlArguments, ctl } from './c-ctl.js';
import { familyPlan, PROJECTED } from './c-family.js';
import { create, destroy, initialize, type OpusHandle, type Plan } from './c-handle.js';
import { encoderHeap } from './encoders.js';

export type opus_projection_encoder_t = OpusHandle<'projection encoder'>;

function plan(
  rate: number,
  channels: number,
  family: number,
  streams: IntPointer,
  coupled: IntPointer,
  application: number,
): Plan {
  return familyPlan(rate, channels, family, streams, coupled, PROJECTED, application);
}

export function opus_projection_ambisonics_encoder_get_size(
  channels: number,
  mapping_family: number,
): number {
  return areInts(channels, mapping_family)
    ? encoderHeap().wasm.opus_projection_ambisonics_encoder_get_size(channels, mapping_family)
    : 0;
}

export function opus_projection_ambisonics_encoder_create(
  Fs: number,
  channels: number,
  mapping_family: number,
  streams: IntPointer,
  coupled_streams: IntPointer,
  application: number,
  error?: ErrorPointer,
): opus_projection_encoder_t | null {
  return create(
    'projection encoder',
    plan(Fs, channels, mapping_family, streams, coupled_streams, application),
    error,
  );
}

export function opus_projection_ambisonics_encoder_init(
  st: opus_projection_encoder_t | null,
  Fs: number,
  channels: number,
  mapping_family: number,
  streams: IntPointer,
  coupled_streams: IntPointer,
  application: number,
): number {
  return initialize(
    st,
    'projection encoder',
    plan(Fs, channels, mapping_family, streams, coupled_streams, application),
  );
}

export function opus_projection_encode(
  st: opus_projection_encoder_t | null,
  pcm: Shorts,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'projection encoder', 2, pcm, frame_size, data, max_data_bytes);
}

export function opus_projection_encode_float(
  st: opus_projection_encoder_t | null,
  pcm: Floats,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'projection encoder', 4, pcm, frame_size, data, max_data_bytes);
}

export function opus_projection_encoder_ctl(
  st: opus_projection_encoder_t | null,
  ...request: CtlArguments
): number {
  return ctl(st, 'projection encoder', request);
}

export function opus_projection_encoder_destroy(st: opus_projection_encoder_t | null): void {
  destroy(st, 'projection encoder');
}
