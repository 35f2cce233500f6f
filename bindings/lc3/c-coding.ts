/// <reference lib="esnext.disposable" preserve="true" />
// liblc3's encoder and decoder functions. A typed array stands for a pointer, and a handle for a state.

import { formatOfArray, SAMPLE_BYTES } from '../pcm-format.js';
import { arrayType, isBytes } from '../typed-arrays.js';
import type { CBool } from './c-sizes.js';
import { lc3Mode, MIN_FRAME_BYTES } from './mode.js';
import { type Direction, Lc3States, stateBytes } from './states.js';

export const LC3_PCM_FORMAT_S16 = 0;
export const LC3_PCM_FORMAT_S24 = 1;
export const LC3_PCM_FORMAT_S24_3LE = 2;
export const LC3_PCM_FORMAT_FLOAT = 3;

/** The array of a format's own type, or its little-endian bytes. */
type Samples = Int16Array | Int32Array | Float32Array | Uint8Array;

/** `dispose()` stands for `free`. A handle that is dropped is freed too. */
interface Handle<Kind> {
  readonly direction: Kind;
  dispose(): void;
  [Symbol.dispose](): void;
}
export type lc3_encoder_t = Handle<'encoder'>;
export type lc3_decoder_t = Handle<'decoder'>;

function sizeOf(direction: Direction, hrmode: CBool, dt_us: number, sr_hz: number): number {
  const mode = lc3Mode(!!hrmode, dt_us, sr_hz);
  return mode ? stateBytes(direction, mode) : 0;
}

function setUp<Kind extends Direction>(
  direction: Kind,
  hrmode: CBool,
  dt_us: number,
  sr_hz: number,
  sr_pcm_hz: number,
): Handle<Kind> | null {
  const mode = lc3Mode(!!hrmode, dt_us, sr_hz);
  const pcmMode =
    typeof sr_pcm_hz === 'number' && sr_pcm_hz <= 0 ? mode : lc3Mode(!!hrmode, dt_us, sr_pcm_hz);
  if (!mode || !pcmMode || pcmMode.rateHz < mode.rateHz) return null;
  return new Lc3States(direction, mode, pcmMode, 1) as Handle<Direction> as Handle<Kind>;
}

function isLive(handle: unknown, direction: Direction): handle is Lc3States {
  return handle instanceof Lc3States && handle.direction === direction && handle.address !== 0;
}

function holdsFrame(bytes: unknown, nbytes: number, min: number, max: number): boolean {
  return isBytes(bytes) && Number.isInteger(nbytes) && nbytes >= min && nbytes <= Math.min(max, bytes.length);
}

/** The elements of `pcm` that a frame spans, or 0 if the arguments do not fit together. */
function spanOf(states: Lc3States, fmt: number, pcm: Samples, stride: number): number {
  if (!Number.isInteger(fmt) || fmt < 0 || fmt > 3 || !Number.isInteger(stride) || stride < 1) return 0;
  if (!isBytes(pcm) && formatOfArray(arrayType(pcm)) !== fmt) return 0;
  const span = (((states.pcmMode.frameSize - 1) * stride + 1) * SAMPLE_BYTES[fmt]) / pcm.BYTES_PER_ELEMENT;
  return span <= pcm.length ? span : 0;
}

/** The bytes of wasm memory that an encoder takes, or 0 for wrong parameters. */
export function lc3_hr_encoder_size(hrmode: CBool, dt_us: number, sr_hz: number): number {
  return sizeOf('encoder', hrmode, dt_us, sr_hz);
}

export function lc3_encoder_size(dt_us: number, sr_hz: number): number {
  return sizeOf('encoder', false, dt_us, sr_hz);
}

/** `sr_pcm_hz` is the rate of the input if that is higher, or 0. Memory is managed, so `mem` is ignored. */
export function lc3_hr_setup_encoder(
  hrmode: CBool,
  dt_us: number,
  sr_hz: number,
  sr_pcm_hz = 0,
  _mem?: unknown,
): lc3_encoder_t | null {
  return setUp('encoder', hrmode, dt_us, sr_hz, sr_pcm_hz);
}

export function lc3_setup_encoder(
  dt_us: number,
  sr_hz: number,
  sr_pcm_hz = 0,
  _mem?: unknown,
): lc3_encoder_t | null {
  return setUp('encoder', false, dt_us, sr_hz, sr_pcm_hz);
}

/** Switches the pitch analysis off, which saves time and does no harm at high bitrates. */
export function lc3_encoder_disable_ltpf(encoder: lc3_encoder_t | null): void {
  if (isLive(encoder, 'encoder')) encoder.wasm.setPitchAnalysis(encoder.address, false);
}

/** Returns 0, or -1 for wrong parameters, which include arrays that are too short. */
export function lc3_encode(
  encoder: lc3_encoder_t | null,
  fmt: number,
  pcm: Samples,
  stride: number,
  nbytes: number,
  out: Uint8Array,
): number {
  if (!isLive(encoder, 'encoder')) return -1;
  const { heap, mode } = encoder;
  const span = spanOf(encoder, fmt, pcm, stride);
  if (span === 0 || !holdsFrame(out, nbytes, mode.minBytes, mode.maxBytes)) return -1;
  const samples = heap.samples.reserve(span * pcm.BYTES_PER_ELEMENT);
  const frame = heap.packets.reserve(nbytes);
  heap.put(pcm, samples, span);
  encoder.wasm.encode(encoder.address, fmt, samples, stride, nbytes, frame);
  heap.take(frame, nbytes, out);
  return 0;
}

/** The bytes of wasm memory that a decoder takes, or 0 for wrong parameters. */
export function lc3_hr_decoder_size(hrmode: CBool, dt_us: number, sr_hz: number): number {
  return sizeOf('decoder', hrmode, dt_us, sr_hz);
}

export function lc3_decoder_size(dt_us: number, sr_hz: number): number {
  return sizeOf('decoder', false, dt_us, sr_hz);
}

/** `sr_pcm_hz` is the rate of the output if that is higher, or 0. Memory is managed, so `mem` is ignored. */
export function lc3_hr_setup_decoder(
  hrmode: CBool,
  dt_us: number,
  sr_hz: number,
  sr_pcm_hz = 0,
  _mem?: unknown,
): lc3_decoder_t | null {
  return setUp('decoder', hrmode, dt_us, sr_hz, sr_pcm_hz);
}

export function lc3_setup_decoder(
  dt_us: number,
  sr_hz: number,
  sr_pcm_hz = 0,
  _mem?: unknown,
): lc3_decoder_t | null {
  return setUp('decoder', false, dt_us, sr_hz, sr_pcm_hz);
}

/** Returns 0, 1 if the frame was null or damaged and so concealed, or -1 for wrong parameters. */
export function lc3_decode(
  decoder: lc3_decoder_t | null,
  input: Uint8Array | null,
  nbytes: number,
  fmt: number,
  pcm: Samples,
  stride: number,
): number {
  if (!isLive(decoder, 'decoder')) return -1;
  const { heap, mode } = decoder;
  const span = spanOf(decoder, fmt, pcm, stride);
  if (span === 0 || (input !== null && !holdsFrame(input, nbytes, MIN_FRAME_BYTES, mode.maxBytes))) return -1;
  const samples = heap.samples.reserve(span * pcm.BYTES_PER_ELEMENT);
  const frame = heap.packets.reserve(mode.maxBytes);
  if (input) heap.put(input, frame, nbytes);
  // The samples between this channel's must come back as they were.
  if (stride > 1) heap.put(pcm, samples, span);
  const concealed = decoder.wasm.decode(decoder.address, frame, input ? nbytes : 0, fmt, samples, stride);
  heap.take(samples, span, pcm);
  return concealed;
}
