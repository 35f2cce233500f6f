// The decoder of opus_multistream.h.

import { areInts, type ErrorPointer, type Floats, holdsBytes, type Shorts } from '../c-values.js';
import { decode } from './c-coding.js';
import { type CtlArguments, ctl } from './c-ctl.js';
import { areStreams, create, destroy, initialize, type OpusHandle, type Plan } from './c-handle.js';
import { OPUS_BAD_ARG } from './constants.js';
import { decoderHeap, multistreamDecoder } from './decoders.js';

export type opus_multistream_decoder_t = OpusHandle<'multistream decoder'>;

function plan(rate: number, channels: number, streams: number, coupled: number, mapping: Uint8Array): Plan {
  if (!areInts(rate) || !areStreams(streams, coupled) || !holdsBytes(mapping, channels)) return OPUS_BAD_ARG;
  return { recipe: multistreamDecoder(rate, channels, streams, coupled, mapping), channels, rate, coupled };
}

export function opus_multistream_decoder_get_size(streams: number, coupled_streams: number): number {
  return areStreams(streams, coupled_streams)
    ? decoderHeap().wasm.opus_multistream_decoder_get_size(streams, coupled_streams)
    : 0;
}

export function opus_multistream_decoder_create(
  Fs: number,
  channels: number,
  streams: number,
  coupled_streams: number,
  mapping: Uint8Array,
  error?: ErrorPointer,
): opus_multistream_decoder_t | null {
  return create('multistream decoder', plan(Fs, channels, streams, coupled_streams, mapping), error);
}

export function opus_multistream_decoder_init(
  st: opus_multistream_decoder_t | null,
  Fs: number,
  channels: number,
  streams: number,
  coupled_streams: number,
  mapping: Uint8Array,
): number {
  return initialize(st, 'multistream decoder', plan(Fs, channels, streams, coupled_streams, mapping));
}

export function opus_multistream_decode(
  st: opus_multistream_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Shorts,
  frame_size: number,
  decode_fec: number | boolean = 0,
): number {
  return decode(st, 'multistream decoder', 2, data, len, pcm, frame_size, decode_fec);
}

export function opus_multistream_decode_float(
  st: opus_multistream_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Floats,
  frame_size: number,
  decode_fec: number | boolean = 0,
): number {
  return decode(st, 'multistream decoder', 4, data, len, pcm, frame_size, decode_fec);
}

export function opus_multistream_decoder_ctl(
  st: opus_multistream_decoder_t | null,
  ...request: CtlArguments
): number {
  return ctl(st, 'multistream decoder', request);
}

export function opus_multistream_decoder_destroy(st: opus_multistream_decoder_t | null): void {
  destroy(st, 'multistream decoder');
}
