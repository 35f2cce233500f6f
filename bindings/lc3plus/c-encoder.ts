// The encoder of ETSI's lc3plus.h. A typed array stands for a pointer, and a handle for a state.

import { type IntPointer, inRange, isIntPointer } from '../c-values.js';
import type { CBool } from '../lc3/c-sizes.js';
import { isBytes } from '../typed-arrays.js';
import {
  LC3PLUS_BITRATE_ERROR,
  LC3PLUS_BITRATE_SET_ERROR,
  LC3PLUS_BITRATE_UNSET_ERROR,
  LC3PLUS_BW_WARNING,
  LC3PLUS_EPMODE_ERROR,
  LC3PLUS_ERROR,
  LC3PLUS_HRMODE_BW_ERROR,
  LC3PLUS_NULL_ERROR,
  LC3PLUS_NUMBYTES_ERROR,
  LC3PLUS_OK,
} from './c-constants.js';
import {
  type ChannelSamples,
  checkFormat,
  formatOfBits,
  Handle,
  release,
  Setup,
  sizeOf,
} from './c-handle.js';
import { FRAME_DURATIONS_MS, type Lc3plusMode, lc3plusMode, widestBandwidthHz } from './mode.js';

interface Settings {
  /** 0 until a bitrate is set. */
  bytes: number;
  epmode: number;
  request: number;
  bandwidthHz: number;
  lfe: boolean[];
}

/** `new LC3PLUS_Enc()` takes the place of `malloc(lc3plus_enc_get_size(...))`. */
export class LC3PLUS_Enc extends Handle<Settings> {}

type Encoder = LC3PLUS_Enc | null;

function setupOf(encoder: Encoder): (Setup & Settings) | undefined {
  return encoder instanceof LC3PLUS_Enc ? encoder.setup : undefined;
}

function allows({ mode, sampleRate, channels }: Setup, bytes: number, epmode: number): boolean {
  const limits = lc3plusMode(
    mode.highResolution,
    FRAME_DURATIONS_MS[mode.steps],
    sampleRate,
    epmode > 0,
  ) as Lc3plusMode;
  return inRange(bytes, channels * limits.minBytes, channels * limits.maxBytes);
}

export function lc3plus_enc_init(
  encoder: Encoder,
  samplerate: number,
  channels: number,
  hrmode: CBool,
  lfe_channel_array?: ArrayLike<number> | null,
): number {
  if (!(encoder instanceof LC3PLUS_Enc)) return LC3PLUS_NULL_ERROR;
  const error = checkFormat(samplerate, channels, !!hrmode);
  if (error) return error;
  const lfe = Array.from({ length: channels }, (_, channel) => !!lfe_channel_array?.[channel]);
  encoder.dispose();
  encoder.setup = Object.assign(new Setup('encoder', samplerate, channels, !!hrmode), {
    bytes: 0,
    epmode: 0,
    request: 0,
    bandwidthHz: 0,
    lfe,
  });
  return LC3PLUS_OK;
}

/** A `num_bytes[0]` of -1 marks the frame as lost, for testing a decoder. */
export function lc3plus_enc_fl(
  encoder: Encoder,
  input_samples: ChannelSamples,
  bitdepth: number,
  output_bytes: Uint8Array,
  num_bytes: IntPointer,
): number {
  const setup = setupOf(encoder);
  if (bitdepth !== 16 && bitdepth !== 24) return LC3PLUS_ERROR;
  if (!setup?.holdsFrame(input_samples, bitdepth) || !isBytes(output_bytes) || !isIntPointer(num_bytes))
    return LC3PLUS_NULL_ERROR;
  const { state, bytes, channels } = setup;
  if (bytes === 0) return LC3PLUS_BITRATE_UNSET_ERROR;
  if (output_bytes.length < bytes) return LC3PLUS_NUMBYTES_ERROR;

  const { heap, wasm, address } = state;
  const step = setup.channelStep(bitdepth);
  const pcm = heap.samples.reserve(channels * step);
  const output = heap.packets.reserve(bytes);
  for (let channel = 0; channel < channels; channel++) {
    heap.put(input_samples[channel], pcm + channel * step, setup.mode.frameSize);
    wasm.setLfe(address, channel, setup.lfe[channel]);
  }
  wasm.configure(address, setup.epmode, setup.request, setup.bandwidthHz);
  wasm.encode(address, formatOfBits(bitdepth), pcm, 1, step, bytes, num_bytes[0] === -1, output);
  heap.take(output, bytes, output_bytes);
  num_bytes[0] = bytes;
  return LC3PLUS_OK;
}

export function lc3plus_enc16(
  encoder: Encoder,
  input_samples: readonly Int16Array[],
  output_bytes: Uint8Array,
  num_bytes: IntPointer,
  _scratch?: unknown,
): number {
  return lc3plus_enc_fl(encoder, input_samples, 16, output_bytes, num_bytes);
}

export function lc3plus_enc24(
  encoder: Encoder,
  input_samples: readonly Int32Array[],
  output_bytes: Uint8Array,
  num_bytes: IntPointer,
  _scratch?: unknown,
): number {
  return lc3plus_enc_fl(encoder, input_samples, 24, output_bytes, num_bytes);
}

/** The bytes of wasm memory that an encoder of 10 ms frames takes, or 0 for wrong parameters. */
export function lc3plus_enc_get_size(samplerate: number, channels: number): number {
  return sizeOf('encoder', samplerate, channels);
}

/** Scratch memory is managed, so none is needed. */
export function lc3plus_enc_get_scratch_size(_encoder: Encoder): number {
  return 0;
}

export function lc3plus_enc_get_input_samples(encoder: Encoder): number {
  return setupOf(encoder)?.mode.frameSize ?? 0;
}

export function lc3plus_enc_get_delay(encoder: Encoder): number {
  return setupOf(encoder)?.mode.delay ?? 0;
}

export function lc3plus_enc_get_num_bytes(encoder: Encoder): number {
  return setupOf(encoder)?.bytes ?? 0;
}

/** The bitrate that is left for audio after rounding and protection, or 0 while none is set. */
export function lc3plus_enc_get_real_bitrate(encoder: Encoder): number {
  const setup = setupOf(encoder);
  if (!setup?.bytes) return 0;
  const { state, mode, sampleRate } = setup;
  const bytes = state.wasm.payloadBytes(setup.bytes, setup.channels, setup.epmode);
  return Math.floor((Math.ceil((8 * bytes * mode.rateHz) / mode.frameSize) * sampleRate) / mode.rateHz);
}

export function lc3plus_enc_set_bitrate(encoder: Encoder, bitrate: number): number {
  const setup = setupOf(encoder);
  if (!setup) return LC3PLUS_NULL_ERROR;
  const bytes = Number.isInteger(bitrate)
    ? Math.floor((bitrate * setup.mode.frameSize) / (8 * setup.sampleRate))
    : 0;
  if (!allows(setup, bytes, setup.epmode)) return LC3PLUS_BITRATE_ERROR;
  setup.bytes = bytes;
  return LC3PLUS_OK;
}

/** It takes one of the `LC3PLUS_FRAME_DURATION_` constants, and has to come before the bitrate. */
export function lc3plus_enc_set_frame_dms(encoder: Encoder, frame_ms: number): number {
  const setup = setupOf(encoder);
  if (!setup) return LC3PLUS_NULL_ERROR;
  return setup.bytes ? LC3PLUS_BITRATE_SET_ERROR : setup.setDuration(frame_ms);
}

/** For all channels. */
export function lc3plus_enc_set_lfe(encoder: Encoder, lfe: CBool): number {
  return setupOf(encoder)?.lfe.fill(!!lfe) ? LC3PLUS_OK : LC3PLUS_NULL_ERROR;
}

export function lc3plus_enc_set_bandwidth(encoder: Encoder, bandwidth: number): number {
  const setup = setupOf(encoder);
  if (!setup) return LC3PLUS_NULL_ERROR;
  if (setup.mode.highResolution) return LC3PLUS_HRMODE_BW_ERROR;
  const isFull = bandwidth === setup.mode.rateHz / 2;
  if (!isFull && !inRange(bandwidth, 1, widestBandwidthHz(setup.sampleRate))) return LC3PLUS_BW_WARNING;
  setup.bandwidthHz = bandwidth;
  return LC3PLUS_OK;
}

export function lc3plus_enc_set_ep_mode(encoder: Encoder, epmode: number): number {
  const setup = setupOf(encoder);
  if (!setup) return LC3PLUS_NULL_ERROR;
  if (!inRange(epmode, 0, 4)) return LC3PLUS_EPMODE_ERROR;
  if (setup.bytes && !allows(setup, setup.bytes, epmode)) return LC3PLUS_BITRATE_ERROR;
  setup.epmode = epmode;
  return LC3PLUS_OK;
}

export function lc3plus_enc_set_ep_mode_request(encoder: Encoder, epmr: number): number {
  const setup = setupOf(encoder);
  if (!setup) return LC3PLUS_NULL_ERROR;
  if (!inRange(epmr, 0, 3)) return LC3PLUS_EPMODE_ERROR;
  setup.request = epmr;
  return LC3PLUS_OK;
}

export function lc3plus_enc_free_memory(encoder: Encoder): number {
  return release(encoder instanceof LC3PLUS_Enc ? encoder : undefined);
}

export function lc3plus_free_encoder_structs(encoder: Encoder): number {
  return lc3plus_enc_free_memory(encoder);
}
