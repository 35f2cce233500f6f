// The decoder of ETSI's lc3plus.h. A typed array stands for a pointer, and a handle for a state.

import { holdsBytes } from '../c-values.js';
import type { CBool } from '../lc3/c-sizes.js';
import { isBytes } from '../typed-arrays.js';
import {
  LC3PLUS_DECODE_ERROR,
  LC3PLUS_ERROR,
  LC3PLUS_MAX_BYTES,
  LC3PLUS_NULL_ERROR,
  LC3PLUS_NUMBYTES_ERROR,
  LC3PLUS_OK,
  LC3PLUS_PLC_ADVANCED,
  LC3PLUS_PLCMODE_ERROR,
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
import { type ChannelReport, CONCEALED } from './states.js';

interface Settings {
  isProtected: boolean;
}

/** `new LC3PLUS_Dec()` takes the place of `malloc(lc3plus_dec_get_size(...))`. */
export class LC3PLUS_Dec extends Handle<Settings> {}

type Decoder = LC3PLUS_Dec | null;

const BAD_FRAME = 1;
const REDUNDANT_FRAME = 3;

function setupOf(decoder: Decoder): (Setup & Settings) | undefined {
  return decoder instanceof LC3PLUS_Dec ? decoder.setup : undefined;
}

function reportOf(decoder: Decoder): ChannelReport | undefined {
  const setup = setupOf(decoder);
  return setup?.isProtected ? setup.state.report : undefined;
}

export function lc3plus_dec_init(
  decoder: Decoder,
  samplerate: number,
  channels: number,
  plc_mode: number,
  hrmode: CBool,
): number {
  if (!(decoder instanceof LC3PLUS_Dec)) return LC3PLUS_NULL_ERROR;
  const error = checkFormat(samplerate, channels, !!hrmode);
  if (error) return error;
  if (plc_mode !== LC3PLUS_PLC_ADVANCED) return LC3PLUS_PLCMODE_ERROR;
  decoder.dispose();
  decoder.setup = Object.assign(new Setup('decoder', samplerate, channels, !!hrmode), { isProtected: false });
  return LC3PLUS_OK;
}

/** `bfi_ext` is 1 for a lost frame, as is a `num_bytes` of 0, and 3 for a redundant one. The input is not changed. */
export function lc3plus_dec_fl(
  decoder: Decoder,
  input_bytes: Uint8Array | null,
  num_bytes: number,
  output_samples: ChannelSamples,
  bps: number,
  bfi_ext = 0,
): number {
  const setup = setupOf(decoder);
  if (bps !== 16 && bps !== 24) return LC3PLUS_ERROR;
  const lost = bfi_ext === BAD_FRAME;
  if (!setup?.holdsFrame(output_samples, bps) || !(lost || isBytes(input_bytes))) return LC3PLUS_NULL_ERROR;
  if (!lost && !holdsBytes(input_bytes, num_bytes)) return LC3PLUS_NUMBYTES_ERROR;
  const bytes = lost || num_bytes > LC3PLUS_MAX_BYTES ? 0 : num_bytes;

  const { heap, wasm, address } = setup.state;
  const step = setup.channelStep(bps);
  const pcm = heap.samples.reserve(setup.channels * step);
  const input = heap.packets.reserve(bytes);
  if (bytes > 0) heap.put(input_bytes as Uint8Array, input, bytes);
  const redundant = bfi_ext === REDUNDANT_FRAME;
  const outcome = wasm.decode(
    address,
    input,
    bytes,
    setup.isProtected,
    redundant,
    formatOfBits(bps),
    pcm,
    1,
    step,
  );
  for (let channel = 0; channel < setup.channels; channel++)
    heap.take(pcm + channel * step, setup.mode.frameSize, output_samples[channel]);
  return outcome === CONCEALED ? LC3PLUS_DECODE_ERROR : LC3PLUS_OK;
}

export function lc3plus_dec16(
  decoder: Decoder,
  input_bytes: Uint8Array | null,
  num_bytes: number,
  output_samples: readonly Int16Array[],
  _scratch?: unknown,
  bfi_ext = 0,
): number {
  return lc3plus_dec_fl(decoder, input_bytes, num_bytes, output_samples, 16, bfi_ext);
}

export function lc3plus_dec24(
  decoder: Decoder,
  input_bytes: Uint8Array | null,
  num_bytes: number,
  output_samples: readonly Int32Array[],
  _scratch?: unknown,
  bfi_ext = 0,
): number {
  return lc3plus_dec_fl(decoder, input_bytes, num_bytes, output_samples, 24, bfi_ext);
}

/** The bytes of wasm memory that a decoder of 10 ms frames takes, or 0 for wrong parameters. */
export function lc3plus_dec_get_size(samplerate: number, channels: number): number {
  return sizeOf('decoder', samplerate, channels);
}

/** Scratch memory is managed, so none is needed. */
export function lc3plus_dec_get_scratch_size(_decoder: Decoder): number {
  return 0;
}

export function lc3plus_dec_get_output_samples(decoder: Decoder): number {
  return setupOf(decoder)?.mode.frameSize ?? 0;
}

export function lc3plus_dec_get_delay(decoder: Decoder): number {
  return setupOf(decoder)?.mode.delay ?? 0;
}

/** It takes one of the `LC3PLUS_FRAME_DURATION_` constants. */
export function lc3plus_dec_set_frame_dms(decoder: Decoder, frame_ms: number): number {
  return setupOf(decoder)?.setDuration(frame_ms) ?? LC3PLUS_NULL_ERROR;
}

export function lc3plus_dec_set_ep_enabled(decoder: Decoder, ep_enabled: CBool): number {
  const setup = setupOf(decoder);
  if (!setup) return LC3PLUS_NULL_ERROR;
  setup.isProtected = !!ep_enabled;
  return LC3PLUS_OK;
}

/** One of the `LC3PLUS_EPMR_` constants. */
export function lc3plus_dec_get_ep_mode_request(decoder: Decoder): number {
  return reportOf(decoder)?.request ?? 0;
}

/** The bits that were corrected in the last frame, or -1 if it, or one of its channels, was beyond repair. */
export function lc3plus_dec_get_error_report(decoder: Decoder): number {
  const report = reportOf(decoder);
  return report?.failedSlots ? -1 : (report?.correctedBits ?? 0);
}

/** Bit m - 1 says that the last frame could have been decoded in mode m. */
export function lc3plus_dec_get_epok_flags(decoder: Decoder): number {
  return reportOf(decoder)?.sufficientModes ?? 0;
}

export function lc3plus_dec_free_memory(decoder: Decoder): number {
  return release(decoder instanceof LC3PLUS_Dec ? decoder : undefined);
}

export function lc3plus_free_decoder_structs(decoder: Decoder): number {
  return lc3plus_dec_free_memory(decoder);
}
