// The decoder of opus.h.

import { areInts, type ErrorPointer, type Floats, inRange, type Shorts } from '../c-values.js';
import { isFloats } from '../typed-arrays.js';
import { decode } from './c-coding.js';
import { type CtlArguments, ctl } from './c-ctl.js';
import { create, destroy, initialize, isHandle, type OpusHandle, type Plan } from './c-handle.js';
import { opus_packet_get_nb_samples } from './c-packet.js';
import { OPUS_BAD_ARG } from './constants.js';
import { decoderHeap, plainDecoder } from './decoders.js';

export type opus_decoder_t = OpusHandle<'decoder'>;

function plan(rate: number, channels: number): Plan {
  return areInts(rate, channels) ? { recipe: plainDecoder(rate, channels), channels, rate } : OPUS_BAD_ARG;
}

export function opus_decoder_get_size(channels: number): number {
  return areInts(channels) ? decoderHeap().wasm.opus_decoder_get_size(channels) : 0;
}

export function opus_decoder_create(
  Fs: number,
  channels: number,
  error?: ErrorPointer,
): opus_decoder_t | null {
  return create('decoder', plan(Fs, channels), error);
}

export function opus_decoder_init(st: opus_decoder_t | null, Fs: number, channels: number): number {
  return initialize(st, 'decoder', plan(Fs, channels));
}

export function opus_decode(
  st: opus_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Shorts,
  frame_size: number,
  decode_fec: number | boolean = 0,
): number {
  return decode(st, 'decoder', 2, data, len, pcm, frame_size, decode_fec);
}

export function opus_decode_float(
  st: opus_decoder_t | null,
  data: Uint8Array | null,
  len: number,
  pcm: Floats,
  frame_size: number,
  decode_fec: number | boolean = 0,
): number {
  return decode(st, 'decoder', 4, data, len, pcm, frame_size, decode_fec);
}

export function opus_decoder_ctl(st: opus_decoder_t | null, ...request: CtlArguments): number {
  return ctl(st, 'decoder', request);
}

export function opus_decoder_destroy(st: opus_decoder_t | null): void {
  destroy(st, 'decoder');
}

export function opus_decoder_get_nb_samples(
  dec: opus_decoder_t | null,
  packet: Uint8Array,
  len: number,
): number {
  return isHandle(dec, 'decoder') ? opus_packet_get_nb_samples(packet, len, dec.rate) : OPUS_BAD_ARG;
}

/** Does nothing if an array is too short. */
export function opus_pcm_soft_clip(
  pcm: Float32Array,
  frame_size: number,
  channels: number,
  softclip_mem: Float32Array,
): void {
  if (!isFloats(pcm) || !isFloats(softclip_mem) || !inRange(channels, 1, softclip_mem.length)) return;
  if (!inRange(frame_size, 1, pcm.length / channels)) return;
  const heap = decoderHeap();
  const samples = heap.samples.reserve(4 * frame_size * channels);
  const memory = heap.packets.reserve(4 * channels);
  heap.put(pcm, samples, frame_size * channels);
  heap.put(softclip_mem, memory, channels);
  heap.wasm.opus_pcm_soft_clip(samples, frame_size, channels, memory);
  heap.take(samples, frame_size * channels, pcm);
  heap.take(memory, channels, softclip_mem);
}
