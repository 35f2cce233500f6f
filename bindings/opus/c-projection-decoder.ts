// The ambisonics decoder of opus_projection.h.

import { areInts, type ErrorPointer, type Floats, holdsBytes, inRange, type Shorts } from '../c-values.js';
import { decode } from './c-coding.js';
import { type CtlArguments, ctl } from './c-ctl.js';
import { areStreams, create, destroy, initialize, type OpusHandle, type Plan } from './c-handle.js';
import { OPUS_BAD_ARG } from './constants.js';
import { decoderHeap, projectionDecoder } from './decoders.js';

export type opus_projection_decoder_t = OpusHandle<'projection decoder'>;

function plan(
  rate: number,
  channels: number,
  streams: number,
  coupled: number,
  matrix: Uint8Array,
  size: number,
): Plan {
  if (
    !areInts(rate) ||
    !inRange(channels, 1, 255) ||
    !areStreams(streams, coupled) ||
    !holdsBytes(matrix, size)
  )
    return OPUS_BAD_ARG;
  return {
    recipe: projectionDecoder(rate, channels, streams, coupled, matrix.subarray(0, size)),
    channels,
    rate,
    coupled,
  };
}

export function opus_projection_decoder_get_size(
  channels: number,
  streams: number,
  coupled_streams: number,
): number {
  if (!inRange(channels, 1, 255) || !areStreams(streams, coupled_streams)) return 0;
  return decoderHeap().wasm.opus_projection_decoder_get_size(channels, streams, coupled_streams);
}

export function opus_projection_decoder_create(
  Fs: number,
  channels: number,
  streams: number,
  coupled_streams: number,
  demixing_matrix: Uint8Array,
  demixing_matrix_size: number,
  error?: ErrorPointer,
): opus_projection_decoder_t | null {
  return create(
    'projection decoder',
    plan(Fs, channels, streams, coupled_streams, demixing_matrix, demixing_matrix_size),
    error,
  );
}

export function opus_projection_decoder_init(
  st: opus_projection_decoder_t | null,
  Fs: number,
  channels: number,
  streams: number,
  coupled_streams: number,
  demixing_matrix: Uint8Array,
  demixing_matrix_size: number,
): number {
  return initialize(
    st,
    'projection decoder',
    plan(Fs, channels, streams, coupled_streams, demixing_matrix, demixing_matrix_size),
  );
}

export function opus_projection_decode(
  st: opus_projection_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Shorts,
  frame_size: number,
  decode_fec: number | boolean = 0,
): number {
  return decode(st, 'projection decoder', 2, data, len, pcm, frame_size, decode_fec);
}

export function opus_projection_decode_float(
  st: opus_projection_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Floats,
  frame_size: number,
  decode_fec: number | boolean = 0,
): number {
  return decode(st, 'projection decoder', 4, data, len, pcm, frame_size, decode_fec);
}

export function opus_projection_decoder_ctl(
  st: opus_projection_decoder_t | null,
  ...request: CtlArguments
): number {
  return ctl(st, 'projection decoder', request);
}

export function opus_projection_decoder_destroy(st: opus_projection_decoder_t | null): void {
  destroy(st, 'projection decoder');
}
