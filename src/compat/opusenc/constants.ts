// The constants and the ctl macros of opusenc.h.

import type { IntPointer } from '../../../bindings/c-values.js';
import type { CtlRequest } from '../../../bindings/opus/c-macros.js';

export const OPE_API_VERSION = 0;

export const OPE_OK = 0;
export const OPE_BAD_ARG = -11;
export const OPE_INTERNAL_ERROR = -13;
export const OPE_UNIMPLEMENTED = -15;
export const OPE_ALLOC_FAIL = -17;
export const OPE_CANNOT_OPEN = -30;
export const OPE_TOO_LATE = -31;
export const OPE_INVALID_PICTURE = -32;
export const OPE_INVALID_ICON = -33;
export const OPE_WRITE_FAIL = -34;
export const OPE_CLOSE_FAIL = -35;

export const OPE_SET_DECISION_DELAY_REQUEST = 14000;
export const OPE_GET_DECISION_DELAY_REQUEST = 14001;
export const OPE_SET_MUXING_DELAY_REQUEST = 14002;
export const OPE_GET_MUXING_DELAY_REQUEST = 14003;
export const OPE_SET_COMMENT_PADDING_REQUEST = 14004;
export const OPE_GET_COMMENT_PADDING_REQUEST = 14005;
export const OPE_SET_SERIALNO_REQUEST = 14006;
export const OPE_GET_SERIALNO_REQUEST = 14007;
export const OPE_SET_PACKET_CALLBACK_REQUEST = 14008;
export const OPE_GET_PACKET_CALLBACK_REQUEST = 14009;
export const OPE_SET_HEADER_GAIN_REQUEST = 14010;
export const OPE_GET_HEADER_GAIN_REQUEST = 14011;
export const OPE_GET_NB_STREAMS_REQUEST = 14013;
export const OPE_GET_NB_COUPLED_STREAMS_REQUEST = 14015;

export type ope_packet_func<User> = (
  user_data: User,
  packet: Uint8Array,
  packet_len: number,
  flags: number,
) => void;

export const OPE_SET_PACKET_CALLBACK = <User>(
  x: ope_packet_func<User> | null,
  user_data?: User,
): CtlRequest => [OPE_SET_PACKET_CALLBACK_REQUEST, x, user_data];
export const OPE_SET_DECISION_DELAY = (x: number): CtlRequest => [OPE_SET_DECISION_DELAY_REQUEST, x];
export const OPE_GET_DECISION_DELAY = (x: IntPointer): CtlRequest => [OPE_GET_DECISION_DELAY_REQUEST, x];
export const OPE_SET_MUXING_DELAY = (x: number): CtlRequest => [OPE_SET_MUXING_DELAY_REQUEST, x];
export const OPE_GET_MUXING_DELAY = (x: IntPointer): CtlRequest => [OPE_GET_MUXING_DELAY_REQUEST, x];
export const OPE_SET_COMMENT_PADDING = (x: number): CtlRequest => [OPE_SET_COMMENT_PADDING_REQUEST, x];
export const OPE_GET_COMMENT_PADDING = (x: IntPointer): CtlRequest => [OPE_GET_COMMENT_PADDING_REQUEST, x];
export const OPE_SET_SERIALNO = (x: number): CtlRequest => [OPE_SET_SERIALNO_REQUEST, x];
export const OPE_GET_SERIALNO = (x: IntPointer): CtlRequest => [OPE_GET_SERIALNO_REQUEST, x];
export const OPE_SET_HEADER_GAIN = (x: number): CtlRequest => [OPE_SET_HEADER_GAIN_REQUEST, x];
export const OPE_GET_HEADER_GAIN = (x: IntPointer): CtlRequest => [OPE_GET_HEADER_GAIN_REQUEST, x];
export const OPE_GET_NB_STREAMS = (x: IntPointer): CtlRequest => [OPE_GET_NB_STREAMS_REQUEST, x];
export const OPE_GET_NB_COUPLED_STREAMS = (x: IntPointer): CtlRequest => [
  OPE_GET_NB_COUPLED_STREAMS_REQUEST,
  x,
];

const MESSAGES: Readonly<Record<number, string>> = {
  [OPE_OK]: 'success',
  [OPE_BAD_ARG]: 'invalid argument',
  [OPE_INTERNAL_ERROR]: 'internal error',
  [OPE_UNIMPLEMENTED]: 'request not implemented',
  [OPE_ALLOC_FAIL]: 'memory allocation failed',
  [OPE_CANNOT_OPEN]: 'cannot open file',
  [OPE_TOO_LATE]: 'call cannot be made at this point',
  [OPE_INVALID_PICTURE]: 'invalid picture file',
  [OPE_INVALID_ICON]: 'invalid icon file (pictures of type 1 MUST be 32x32 PNGs)',
  [OPE_WRITE_FAIL]: 'write failed',
  [OPE_CLOSE_FAIL]: 'close failed',
};

export function ope_strerror(error: number): string {
  return typeof error === 'number' && error in MESSAGES ? MESSAGES[error] : 'unknown error';
}

/** The version whose functions these are. */
export function ope_get_version_string(): string {
  return 'libopusenc 0.2.1 (Timbrel)';
}

export function ope_get_abi_version(): number {
  return 0;
}
