// The constants and the ctl macros of celt.h.

export const CELT_OK = 0;
export const CELT_BAD_ARG = -1;
export const CELT_INVALID_MODE = -2;
export const CELT_INTERNAL_ERROR = -3;
export const CELT_CORRUPTED_DATA = -4;
export const CELT_UNIMPLEMENTED = -5;
export const CELT_INVALID_STATE = -6;
export const CELT_ALLOC_FAIL = -7;

export const CELT_GET_MODE_REQUEST = 1;
export const CELT_SET_COMPLEXITY_REQUEST = 2;
export const CELT_SET_PREDICTION_REQUEST = 4;
export const CELT_SET_VBR_RATE_REQUEST = 6;
export const CELT_RESET_STATE_REQUEST = 8;
export const CELT_RESET_STATE = 8;
export const CELT_SET_START_BAND_REQUEST = 10000;

export const CELT_GET_LOOKAHEAD = 1001;
export const CELT_GET_SAMPLE_RATE = 1003;
export const CELT_GET_BITSTREAM_VERSION = 2000;

/** A request and its argument, which a ctl function takes as one argument or spread. */
export type CeltRequest = readonly [request: number, value?: unknown];

/** The mode goes to the start of the array. */
export const CELT_GET_MODE = (x: (CELTMode | null)[]): CeltRequest => [CELT_GET_MODE_REQUEST, x];
export const CELT_SET_COMPLEXITY = (x: number): CeltRequest => [CELT_SET_COMPLEXITY_REQUEST, x];
export const CELT_SET_PREDICTION = (x: number): CeltRequest => [CELT_SET_PREDICTION_REQUEST, x];
export const CELT_SET_VBR_RATE = (x: number): CeltRequest => [CELT_SET_VBR_RATE_REQUEST, x];
export const CELT_SET_START_BAND = (x: number): CeltRequest => [CELT_SET_START_BAND_REQUEST, x];

const ERRORS = [
  'success',
  'invalid argument',
  'invalid mode',
  'internal error',
  'corrupted stream',
  'request not implemented',
  'invalid state',
  'memory allocation failed',
];

export function celt_strerror(error: number): string {
  return ERRORS[-error] ?? 'unknown error';
}

export interface CELTMode {
  readonly kind: 'celt mode';
}
