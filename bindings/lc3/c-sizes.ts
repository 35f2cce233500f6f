// liblc3's constants, and its functions that turn parameters into sizes. Wrong parameters give -1.

import { lc3Mode } from './mode.js';

export const LC3_MIN_BITRATE = 16000;
export const LC3_MAX_BITRATE = 320000;
export const LC3_HR_MAX_BITRATE = 672000;
export const LC3_MIN_FRAME_BYTES = 20;
export const LC3_MAX_FRAME_BYTES = 400;
export const LC3_HR_MAX_FRAME_BYTES = 625;
export const LC3_MIN_FRAME_SAMPLES = 20;
export const LC3_MAX_FRAME_SAMPLES = 480;
export const LC3_HR_MAX_FRAME_SAMPLES = 960;

/** A C `bool`. */
export type CBool = boolean | number;

export function LC3_CHECK_DT_US(us: number): boolean {
  return lc3Mode(false, us, 8000) !== undefined;
}

export function LC3_CHECK_SR_HZ(sr: number): boolean {
  return LC3_HR_CHECK_SR_HZ(false, sr);
}

export function LC3_HR_CHECK_SR_HZ(hrmode: CBool, sr: number): boolean {
  return lc3Mode(!!hrmode, 10000, sr) !== undefined;
}

/** The samples in a frame. */
export function lc3_hr_frame_samples(hrmode: CBool, dt_us: number, sr_hz: number): number {
  return lc3Mode(!!hrmode, dt_us, sr_hz)?.frameSize ?? -1;
}

export function lc3_frame_samples(dt_us: number, sr_hz: number): number {
  return lc3_hr_frame_samples(false, dt_us, sr_hz);
}

/** The bytes of the frames of 1 to 8 channels at a bitrate, rounded down and kept within the limits. */
export function lc3_hr_frame_block_bytes(
  hrmode: CBool,
  dt_us: number,
  sr_hz: number,
  nchannels: number,
  bitrate: number,
): number {
  const mode = lc3Mode(!!hrmode, dt_us, sr_hz);
  if (!mode || !Number.isInteger(nchannels) || nchannels < 1 || nchannels > 8) return -1;
  if (typeof bitrate !== 'number' || !(bitrate >= 0)) return -1;
  const bytes = Math.floor((bitrate * mode.steps) / 3200);
  return Math.min(Math.max(bytes, nchannels * mode.minBytes), nchannels * mode.maxBytes);
}

export function lc3_frame_block_bytes(dt_us: number, nframes: number, bitrate: number): number {
  return lc3_hr_frame_block_bytes(false, dt_us, 8000, nframes, bitrate);
}

export function lc3_hr_frame_bytes(hrmode: CBool, dt_us: number, sr_hz: number, bitrate: number): number {
  return lc3_hr_frame_block_bytes(hrmode, dt_us, sr_hz, 1, bitrate);
}

export function lc3_frame_bytes(dt_us: number, bitrate: number): number {
  return lc3_frame_block_bytes(dt_us, 1, bitrate);
}

/** The bitrate of frames, or blocks, of `nbytes`, rounded up. */
export function lc3_hr_resolve_bitrate(hrmode: CBool, dt_us: number, sr_hz: number, nbytes: number): number {
  const mode = lc3Mode(!!hrmode, dt_us, sr_hz);
  if (!mode || !Number.isInteger(nbytes) || nbytes < 0) return -1;
  return Math.min(Math.ceil((nbytes * 3200) / mode.steps), 2 ** 31 - 1);
}

export function lc3_resolve_bitrate(dt_us: number, nbytes: number): number {
  return lc3_hr_resolve_bitrate(false, dt_us, 8000, nbytes);
}

/** The samples by which the decoder's output lags the encoder's input. */
export function lc3_hr_delay_samples(hrmode: CBool, dt_us: number, sr_hz: number): number {
  return lc3Mode(!!hrmode, dt_us, sr_hz)?.delay ?? -1;
}

export function lc3_delay_samples(dt_us: number, sr_hz: number): number {
  return lc3_hr_delay_samples(false, dt_us, sr_hz);
}
