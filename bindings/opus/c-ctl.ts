// The ctl functions. Only requests whose arguments are known reach the C, which would take any number
// for a pointer.

import { areInts, holdsBytes, isIntPointer } from '../c-values.js';
import { Handle, isHandle } from './c-handle.js';
import type { CtlRequest } from './c-macros.js';
import { OPUS_BAD_ARG, OPUS_OK, OPUS_UNIMPLEMENTED } from './constants.js';
import {
  OPUS_MULTISTREAM_GET_DECODER_STATE_REQUEST,
  OPUS_MULTISTREAM_GET_ENCODER_STATE_REQUEST,
  OPUS_PROJECTION_GET_DEMIXING_MATRIX_GAIN_REQUEST,
  OPUS_PROJECTION_GET_DEMIXING_MATRIX_REQUEST,
  OPUS_PROJECTION_GET_DEMIXING_MATRIX_SIZE_REQUEST,
  OPUS_RESET_STATE,
  OPUS_SET_APPLICATION_REQUEST,
  OPUS_SET_DNN_BLOB_REQUEST,
} from './requests.js';
import { callCtl, callGetter, ctlResult, ctlScratch, getDemixingMatrix, methodsOf } from './state.js';

/** What follows the state: `OPUS_SET_BITRATE(x)`, the same spread, or `OPUS_SET_BITRATE_REQUEST, x`. */
export type CtlArguments = CtlRequest | readonly [CtlRequest];

/** From libopus's private headers, but used by its test programs and by users of custom modes. */
export const FORCE_MODE_REQUEST = 11002;
const PRIVATE_SETTERS = [10002, FORCE_MODE_REQUEST, 11018];
const PRIVATE_GETTERS = [11019];

function getStream(handle: Handle, request: number, index: unknown, out: unknown): number {
  if (!areInts(index) || !Array.isArray(out)) return OPUS_BAD_ARG;
  const { heap } = handle.methods;
  const code = callCtl(handle.methods, handle.address, request, index as number, ctlScratch(heap) + 8);
  if (code !== OPUS_OK) return code;
  const encodes = request === OPUS_MULTISTREAM_GET_ENCODER_STATE_REQUEST;
  out[0] = Object.assign(new Handle(encodes ? 'encoder' : 'decoder'), {
    state: handle.state,
    methods: methodsOf(heap, '', encodes ? 'encode' : 'decode'),
    channels: (index as number) < handle.coupled ? 2 : 1,
    rate: handle.rate,
    offset: ctlResult(heap) - handle.address,
    borrowed: true,
  });
  return code;
}

export function ctl(handle: unknown, kind: string, args: CtlArguments): number {
  const [request, first, second] = (Array.isArray(args[0]) ? args[0] : args) as CtlRequest;
  if (!isHandle(handle, kind) || !areInts(request)) return OPUS_BAD_ARG;
  const { methods, address } = handle;
  if (request === OPUS_RESET_STATE) return callCtl(methods, address, request);
  if (
    request === OPUS_MULTISTREAM_GET_ENCODER_STATE_REQUEST ||
    request === OPUS_MULTISTREAM_GET_DECODER_STATE_REQUEST
  ) {
    return getStream(handle, request, first, second);
  }
  if (request === OPUS_PROJECTION_GET_DEMIXING_MATRIX_REQUEST) {
    return holdsBytes(first, second)
      ? getDemixingMatrix(methods, address, first.subarray(0, second as number))
      : OPUS_BAD_ARG;
  }
  // Among the common requests, the even ones set and the odd ones get.
  const common = request >= OPUS_SET_APPLICATION_REQUEST && request < OPUS_SET_DNN_BLOB_REQUEST;
  if (common ? request % 2 === 0 : PRIVATE_SETTERS.includes(request)) {
    const value = typeof first === 'boolean' ? Number(first) : first;
    return areInts(value) ? callCtl(methods, address, request, value as number) : OPUS_BAD_ARG;
  }
  const getters = [
    OPUS_PROJECTION_GET_DEMIXING_MATRIX_GAIN_REQUEST,
    OPUS_PROJECTION_GET_DEMIXING_MATRIX_SIZE_REQUEST,
  ];
  if (!common && !getters.includes(request) && !PRIVATE_GETTERS.includes(request)) return OPUS_UNIMPLEMENTED;
  if (!isIntPointer(first)) return OPUS_BAD_ARG;
  const code = callGetter(methods, address, request);
  if (code === OPUS_OK) first[0] = ctlResult(methods.heap);
  return code;
}

/** One stream of an encoder or a decoder. A plain one is its own only stream. */
export function streamOf(handle: Handle, index: number): Handle | undefined {
  if (handle.kind === 'encoder' || handle.kind === 'decoder') return index === 0 ? handle : undefined;
  const found: Handle[] = [];
  const request = handle.kind.endsWith('encoder')
    ? OPUS_MULTISTREAM_GET_ENCODER_STATE_REQUEST
    : OPUS_MULTISTREAM_GET_DECODER_STATE_REQUEST;
  getStream(handle, request, index, found);
  return found[0];
}
