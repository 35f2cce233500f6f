// The encoders of opus_multistream.h.

import {
  areInts,
  type ErrorPointer,
  type Floats,
  holdsBytes,
  type IntPointer,
  inRange,
  type Shorts,
} from '../c-values.js';
import { encode } from './c-coding.js';
import { type CtlArguments, ctl } from './c-ctl.js';
import { familyPlan } from './c-family.js';
import { areStreams, create, destroy, initialize, type OpusHandle, type Plan } from './c-handle.js';
import { OPUS_BAD_ARG } from './constants.js';
import { encoderHeap, multistreamEncoder } from './encoders.js';

export type opus_multistream_encoder_t = OpusHandle<'multistream encoder'>;

function plan(
  rate: number,
  channels: number,
  streams: number,
  coupled: number,
  mapping: Uint8Array,
  application: number,
): Plan {
  if (!areInts(rate, application) || !areStreams(streams, coupled) || !holdsBytes(mapping, channels))
    return OPUS_BAD_ARG;
  return {
    recipe: multistreamEncoder(rate, channels, { streams, coupled, mapping }, application),
    channels,
    rate,
    coupled,
  };
}

export function opus_multistream_encoder_get_size(streams: number, coupled_streams: number): number {
  return areStreams(streams, coupled_streams)
    ? encoderHeap().wasm.opus_multistream_encoder_get_size(streams, coupled_streams)
    : 0;
}

export function opus_multistream_surround_encoder_get_size(channels: number, mapping_family: number): number {
  const { wasm } = encoderHeap();
  return inRange(channels, 1, 255) && areInts(mapping_family)
    ? wasm.opus_multistream_surround_encoder_get_size(channels, mapping_family)
    : 0;
}

export function opus_multistream_encoder_create(
  Fs: number,
  channels: number,
  streams: number,
  coupled_streams: number,
  mapping: Uint8Array,
  application: number,
  error?: ErrorPointer,
): opus_multistream_encoder_t | null {
  return create(
    'multistream encoder',
    plan(Fs, channels, streams, coupled_streams, mapping, application),
    error,
  );
}

export function opus_multistream_encoder_init(
  st: opus_multistream_encoder_t | null,
  Fs: number,
  channels: number,
  streams: number,
  coupled_streams: number,
  mapping: Uint8Array,
  application: number,
): number {
  return initialize(
    st,
    'multistream encoder',
    plan(Fs, channels, streams, coupled_streams, mapping, application),
  );
}

export function opus_multistream_surround_encoder_create(
  Fs: number,
  channels: number,
  mapping_family: number,
  streams: IntPointer,
  coupled_streams: IntPointer,
  mapping: Uint8Array,
  application: number,
  error?: ErrorPointer,
): opus_multistream_encoder_t | null {
  return create(
    'multistream encoder',
    familyPlan(Fs, channels, mapping_family, streams, coupled_streams, mapping, application),
    error,
  );
}

export function opus_multistream_surround_encoder_init(
  st: opus_multistream_encoder_t | null,
  Fs: number,
  channels: number,
  mapping_family: number,
  streams: IntPointer,
  coupled_streams: IntPointer,
  mapping: Uint8Array,
  application: number,
): number {
  return initialize(
    st,
    'multistream encoder',
    familyPlan(Fs, channels, mapping_family, streams, coupled_streams, mapping, application),
  );
}

export function opus_multistream_encode(
  st: opus_multistream_encoder_t | null,
  pcm: Shorts,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'multistream encoder', 2, pcm, frame_size, data, max_data_bytes);
}

export function opus_multistream_encode_float(
  st: opus_multistream_encoder_t | null,
  pcm: Floats,
  frame_size: number,
  data: Uint8Array,
  max_data_bytes: number,
): number {
  return encode(st, 'multistream encoder', 4, pcm, frame_size, data, max_data_bytes);
}

export function opus_multistream_encoder_ctl(
  st: opus_multistream_encoder_t | null,
  ...request: CtlArguments
): number {
  return ctl(st, 'multistream encoder', request);
}

export function opus_multistream_encoder_destroy(st: opus_multistream_encoder_t | null): void {
  destroy(st, 'multistream encoder');
}
