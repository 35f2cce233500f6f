// libopus's ctl macros. Each gives a request and its arguments, which a ctl function takes as one
// argument or spread.

import type { IntPointer } from '../c-values.js';
import * as request from './requests.js';

/** Stands for a pointer to one integer. */
export type CtlRequest = readonly [request: number, ...args: unknown[]];

export const OPUS_SET_APPLICATION = (x: number): CtlRequest => [request.OPUS_SET_APPLICATION_REQUEST, x];
export const OPUS_GET_APPLICATION = (x: IntPointer): CtlRequest => [request.OPUS_GET_APPLICATION_REQUEST, x];
export const OPUS_SET_BITRATE = (x: number): CtlRequest => [request.OPUS_SET_BITRATE_REQUEST, x];
export const OPUS_GET_BITRATE = (x: IntPointer): CtlRequest => [request.OPUS_GET_BITRATE_REQUEST, x];
export const OPUS_SET_MAX_BANDWIDTH = (x: number): CtlRequest => [request.OPUS_SET_MAX_BANDWIDTH_REQUEST, x];
export const OPUS_GET_MAX_BANDWIDTH = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_MAX_BANDWIDTH_REQUEST,
  x,
];
export const OPUS_SET_VBR = (x: number): CtlRequest => [request.OPUS_SET_VBR_REQUEST, x];
export const OPUS_GET_VBR = (x: IntPointer): CtlRequest => [request.OPUS_GET_VBR_REQUEST, x];
export const OPUS_SET_BANDWIDTH = (x: number): CtlRequest => [request.OPUS_SET_BANDWIDTH_REQUEST, x];
export const OPUS_GET_BANDWIDTH = (x: IntPointer): CtlRequest => [request.OPUS_GET_BANDWIDTH_REQUEST, x];
export const OPUS_SET_COMPLEXITY = (x: number): CtlRequest => [request.OPUS_SET_COMPLEXITY_REQUEST, x];
export const OPUS_GET_COMPLEXITY = (x: IntPointer): CtlRequest => [request.OPUS_GET_COMPLEXITY_REQUEST, x];
export const OPUS_SET_INBAND_FEC = (x: number): CtlRequest => [request.OPUS_SET_INBAND_FEC_REQUEST, x];
export const OPUS_GET_INBAND_FEC = (x: IntPointer): CtlRequest => [request.OPUS_GET_INBAND_FEC_REQUEST, x];
export const OPUS_SET_PACKET_LOSS_PERC = (x: number): CtlRequest => [
  request.OPUS_SET_PACKET_LOSS_PERC_REQUEST,
  x,
];
export const OPUS_GET_PACKET_LOSS_PERC = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_PACKET_LOSS_PERC_REQUEST,
  x,
];
export const OPUS_SET_DTX = (x: number): CtlRequest => [request.OPUS_SET_DTX_REQUEST, x];
export const OPUS_GET_DTX = (x: IntPointer): CtlRequest => [request.OPUS_GET_DTX_REQUEST, x];
export const OPUS_SET_VBR_CONSTRAINT = (x: number): CtlRequest => [
  request.OPUS_SET_VBR_CONSTRAINT_REQUEST,
  x,
];
export const OPUS_GET_VBR_CONSTRAINT = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_VBR_CONSTRAINT_REQUEST,
  x,
];
export const OPUS_SET_FORCE_CHANNELS = (x: number): CtlRequest => [
  request.OPUS_SET_FORCE_CHANNELS_REQUEST,
  x,
];
export const OPUS_GET_FORCE_CHANNELS = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_FORCE_CHANNELS_REQUEST,
  x,
];
export const OPUS_SET_SIGNAL = (x: number): CtlRequest => [request.OPUS_SET_SIGNAL_REQUEST, x];
export const OPUS_GET_SIGNAL = (x: IntPointer): CtlRequest => [request.OPUS_GET_SIGNAL_REQUEST, x];
export const OPUS_GET_LOOKAHEAD = (x: IntPointer): CtlRequest => [request.OPUS_GET_LOOKAHEAD_REQUEST, x];
export const OPUS_GET_SAMPLE_RATE = (x: IntPointer): CtlRequest => [request.OPUS_GET_SAMPLE_RATE_REQUEST, x];
export const OPUS_GET_FINAL_RANGE = (x: IntPointer): CtlRequest => [request.OPUS_GET_FINAL_RANGE_REQUEST, x];
export const OPUS_GET_PITCH = (x: IntPointer): CtlRequest => [request.OPUS_GET_PITCH_REQUEST, x];
export const OPUS_SET_GAIN = (x: number): CtlRequest => [request.OPUS_SET_GAIN_REQUEST, x];
export const OPUS_GET_GAIN = (x: IntPointer): CtlRequest => [request.OPUS_GET_GAIN_REQUEST, x];
export const OPUS_SET_LSB_DEPTH = (x: number): CtlRequest => [request.OPUS_SET_LSB_DEPTH_REQUEST, x];
export const OPUS_GET_LSB_DEPTH = (x: IntPointer): CtlRequest => [request.OPUS_GET_LSB_DEPTH_REQUEST, x];
export const OPUS_GET_LAST_PACKET_DURATION = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_LAST_PACKET_DURATION_REQUEST,
  x,
];
export const OPUS_SET_EXPERT_FRAME_DURATION = (x: number): CtlRequest => [
  request.OPUS_SET_EXPERT_FRAME_DURATION_REQUEST,
  x,
];
export const OPUS_GET_EXPERT_FRAME_DURATION = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_EXPERT_FRAME_DURATION_REQUEST,
  x,
];
export const OPUS_SET_PREDICTION_DISABLED = (x: number): CtlRequest => [
  request.OPUS_SET_PREDICTION_DISABLED_REQUEST,
  x,
];
export const OPUS_GET_PREDICTION_DISABLED = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_PREDICTION_DISABLED_REQUEST,
  x,
];
export const OPUS_SET_PHASE_INVERSION_DISABLED = (x: number): CtlRequest => [
  request.OPUS_SET_PHASE_INVERSION_DISABLED_REQUEST,
  x,
];
export const OPUS_GET_PHASE_INVERSION_DISABLED = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_PHASE_INVERSION_DISABLED_REQUEST,
  x,
];
export const OPUS_GET_IN_DTX = (x: IntPointer): CtlRequest => [request.OPUS_GET_IN_DTX_REQUEST, x];
export const OPUS_SET_DRED_DURATION = (x: number): CtlRequest => [request.OPUS_SET_DRED_DURATION_REQUEST, x];
export const OPUS_GET_DRED_DURATION = (x: IntPointer): CtlRequest => [
  request.OPUS_GET_DRED_DURATION_REQUEST,
  x,
];
export const OPUS_SET_DNN_BLOB = (data: Uint8Array, len: number): CtlRequest => [
  request.OPUS_SET_DNN_BLOB_REQUEST,
  data,
  len,
];
export const OPUS_MULTISTREAM_GET_ENCODER_STATE = (stream: number, x: unknown[]): CtlRequest => [
  request.OPUS_MULTISTREAM_GET_ENCODER_STATE_REQUEST,
  stream,
  x,
];
export const OPUS_MULTISTREAM_GET_DECODER_STATE = (stream: number, x: unknown[]): CtlRequest => [
  request.OPUS_MULTISTREAM_GET_DECODER_STATE_REQUEST,
  stream,
  x,
];
export const OPUS_PROJECTION_GET_DEMIXING_MATRIX_GAIN = (x: IntPointer): CtlRequest => [
  request.OPUS_PROJECTION_GET_DEMIXING_MATRIX_GAIN_REQUEST,
  x,
];
export const OPUS_PROJECTION_GET_DEMIXING_MATRIX_SIZE = (x: IntPointer): CtlRequest => [
  request.OPUS_PROJECTION_GET_DEMIXING_MATRIX_SIZE_REQUEST,
  x,
];
export const OPUS_PROJECTION_GET_DEMIXING_MATRIX = (x: Uint8Array, size: number): CtlRequest => [
  request.OPUS_PROJECTION_GET_DEMIXING_MATRIX_REQUEST,
  x,
  size,
];
