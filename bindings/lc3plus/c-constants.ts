// The constants of ETSI's lc3plus.h, and its functions that need no state.

import { lc3plusMode } from './mode.js';

export function LC3PLUS_VERSION_INT(major: number, minor: number, micro: number): number {
  return (major << 16) | (minor << 8) | micro;
}

/** That of the ETSI software whose interface this is: 1.8.0. */
export const LC3PLUS_VERSION = 0x010800;
export const LC3PLUS_MAX_CHANNELS = 2;
export const LC3PLUS_MAX_SAMPLES = 960;
export const LC3PLUS_MAX_BYTES = 1250;
export const LC3PLUS_ENC_MAX_SIZE = 20392;
export const LC3PLUS_DEC_MAX_SIZE = 87528;

export const LC3PLUS_FRAME_DURATION_UNDEFINED = 0;
export const LC3PLUS_FRAME_DURATION_1p25MS = 1;
export const LC3PLUS_FRAME_DURATION_2p5MS = 2;
export const LC3PLUS_FRAME_DURATION_5MS = 4;
export const LC3PLUS_FRAME_DURATION_7p5MS = 6;
export const LC3PLUS_FRAME_DURATION_10MS = 8;

export const LC3PLUS_PLC_ADVANCED = 1;

export const LC3PLUS_EP_OFF = 0;
export const LC3PLUS_EP_ZERO = 1;
export const LC3PLUS_EP_LOW = 2;
export const LC3PLUS_EP_MEDIUM = 3;
export const LC3PLUS_EP_HIGH = 4;

export const LC3PLUS_EPMR_ZERO = 0;
export const LC3PLUS_EPMR_LOW = 1;
export const LC3PLUS_EPMR_MEDIUM = 2;
export const LC3PLUS_EPMR_HIGH = 3;
export const LC3PLUS_EPMR_ZERO_MC = 4;
export const LC3PLUS_EPMR_LOW_MC = 5;
export const LC3PLUS_EPMR_MEDIUM_MC = 6;
export const LC3PLUS_EPMR_HIGH_MC = 7;
export const LC3PLUS_EPMR_ZERO_NC = 8;
export const LC3PLUS_EPMR_LOW_NC = 9;
export const LC3PLUS_EPMR_MEDIUM_NC = 10;
export const LC3PLUS_EPMR_HIGH_NC = 11;

export const LC3PLUS_OK = 0;
export const LC3PLUS_ERROR = 1;
export const LC3PLUS_DECODE_ERROR = 2;
export const LC3PLUS_NULL_ERROR = 3;
export const LC3PLUS_SAMPLERATE_ERROR = 4;
export const LC3PLUS_CHANNELS_ERROR = 5;
export const LC3PLUS_BITRATE_ERROR = 6;
export const LC3PLUS_NUMBYTES_ERROR = 7;
export const LC3PLUS_EPMODE_ERROR = 8;
export const LC3PLUS_FRAMEMS_ERROR = 9;
export const LC3PLUS_ALIGN_ERROR = 10;
export const LC3PLUS_HRMODE_ERROR = 11;
export const LC3PLUS_BITRATE_UNSET_ERROR = 12;
export const LC3PLUS_BITRATE_SET_ERROR = 13;
export const LC3PLUS_HRMODE_BW_ERROR = 14;
export const LC3PLUS_PLCMODE_ERROR = 15;
export const LC3PLUS_EPMR_ERROR = 16;
export const LC3PLUS_PADDING_ERROR = 17;
export const FRAMESIZE_ERROR = 18;
export const LC3PLUS_LFE_MODE_NOT_SUPPORTED = 19;
export const LC3PLUS_WARNING = 20;
export const LC3PLUS_BW_WARNING = 21;

export function lc3plus_version(): number {
  return LC3PLUS_VERSION;
}

export function lc3_enc_supported_lfe(): number {
  return 1;
}

export function lc3plus_channels_supported(channels: number): number {
  return Number(channels === 1 || channels === 2);
}

export function lc3plus_samplerate_supported(samplerate: number): number {
  return Number(lc3plusMode(samplerate === 96000, 10, samplerate, false) !== undefined);
}
