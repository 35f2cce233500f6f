// libopus's constants.

export const OPUS_OK = 0;
export const OPUS_BAD_ARG = -1;
export const OPUS_BUFFER_TOO_SMALL = -2;
export const OPUS_INTERNAL_ERROR = -3;
export const OPUS_INVALID_PACKET = -4;
export const OPUS_UNIMPLEMENTED = -5;
export const OPUS_INVALID_STATE = -6;
export const OPUS_ALLOC_FAIL = -7;

export const OPUS_AUTO = -1000;
export const OPUS_BITRATE_MAX = -1;

export const OPUS_APPLICATION_VOIP = 2048;
export const OPUS_APPLICATION_AUDIO = 2049;
export const OPUS_APPLICATION_RESTRICTED_LOWDELAY = 2051;

export const OPUS_SIGNAL_VOICE = 3001;
export const OPUS_SIGNAL_MUSIC = 3002;

export const OPUS_BANDWIDTH_NARROWBAND = 1101;
export const OPUS_BANDWIDTH_MEDIUMBAND = 1102;
export const OPUS_BANDWIDTH_WIDEBAND = 1103;
export const OPUS_BANDWIDTH_SUPERWIDEBAND = 1104;
export const OPUS_BANDWIDTH_FULLBAND = 1105;

export const OPUS_FRAMESIZE_ARG = 5000;
export const OPUS_FRAMESIZE_2_5_MS = 5001;
export const OPUS_FRAMESIZE_5_MS = 5002;
export const OPUS_FRAMESIZE_10_MS = 5003;
export const OPUS_FRAMESIZE_20_MS = 5004;
export const OPUS_FRAMESIZE_40_MS = 5005;
export const OPUS_FRAMESIZE_60_MS = 5006;
export const OPUS_FRAMESIZE_80_MS = 5007;
export const OPUS_FRAMESIZE_100_MS = 5008;
export const OPUS_FRAMESIZE_120_MS = 5009;
