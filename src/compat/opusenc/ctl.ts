import { inRange, isIntPointer } from '../../../bindings/c-values.js';
import type { CtlArguments } from '../../../bindings/opus/c-ctl.js';
import type { CtlRequest } from '../../../bindings/opus/c-macros.js';
import { OPUS_RESET_STATE } from '../../../bindings/opus/requests.js';
import * as ope from './constants.js';
import { type Encoder, isEncoder, type OggOpusEnc } from './encoder.js';

function get(enc: Encoder, request: number): number | undefined {
  const link = enc.links.at(-1);
  return {
    [ope.OPE_GET_DECISION_DELAY_REQUEST]: enc.decisionDelay,
    [ope.OPE_GET_MUXING_DELAY_REQUEST]: enc.muxingDelay,
    [ope.OPE_GET_COMMENT_PADDING_REQUEST]: link?.padding ?? 512,
    [ope.OPE_GET_SERIALNO_REQUEST]: link?.serial,
    [ope.OPE_GET_HEADER_GAIN_REQUEST]: enc.headerGain,
    [ope.OPE_GET_NB_STREAMS_REQUEST]: enc.ogg?.codec.config.streams ?? 0,
    [ope.OPE_GET_NB_COUPLED_STREAMS_REQUEST]: enc.ogg?.codec.config.coupledStreams ?? 0,
  }[request];
}

/** Settings of the headers go to the newest link, until those are written. */
function set(enc: Encoder, request: number, value: unknown): number {
  const link = enc.links.at(-1);
  const signed = request === ope.OPE_SET_SERIALNO_REQUEST || request === ope.OPE_SET_HEADER_GAIN_REQUEST;
  if (!inRange(value, signed ? -(2 ** 31) : 0, 2 ** 32 - 1)) return ope.OPE_BAD_ARG;
  if (request === ope.OPE_SET_DECISION_DELAY_REQUEST) enc.decisionDelay = Math.min(value, 96000);
  else if (request === ope.OPE_SET_MUXING_DELAY_REQUEST) {
    enc.muxingDelay = value;
    if (enc.links[0]?.pages) enc.links[0].pages.writer.pageFrames = value;
  } else if (!link || link.pages) return ope.OPE_TOO_LATE;
  else if (request === ope.OPE_SET_SERIALNO_REQUEST) link.serial = value >>> 0;
  else if (request === ope.OPE_SET_HEADER_GAIN_REQUEST) enc.headerGain = value;
  else if (value > 2 ** 24) return ope.OPE_BAD_ARG;
  else link.padding = value;
  return ope.OPE_OK;
}

/** Takes the requests of libopus's encoder too, as the macros of `timbrel/opus` give them. */
export function ope_encoder_ctl(enc: OggOpusEnc | null, ...args: CtlArguments): number {
  const [request, first, second] = (Array.isArray(args[0]) ? args[0] : args) as CtlRequest;
  if (!isEncoder(enc) || !Number.isInteger(request)) return ope.OPE_BAD_ARG;
  if (enc.failure) return enc.failure;
  if (request === ope.OPE_SET_PACKET_CALLBACK_REQUEST) {
    enc.onPacket =
      typeof first === 'function'
        ? { callback: first as ope.ope_packet_func<unknown>, user: second }
        : undefined;
    return ope.OPE_OK;
  }
  if (request < ope.OPE_SET_DECISION_DELAY_REQUEST) {
    if (request === OPUS_RESET_STATE) return ope.OPE_UNIMPLEMENTED;
    // The codes are those of libopus, less 10.
    const code = enc.ogg ? enc.ogg.codec.control([request, first, second]) : -1;
    return code < 0 ? code - 10 : code;
  }
  if (request <= ope.OPE_SET_HEADER_GAIN_REQUEST && request % 2 === 0) return set(enc, request, first);
  const value = get(enc, request);
  if (value === undefined)
    return request === ope.OPE_GET_SERIALNO_REQUEST ? ope.OPE_TOO_LATE : ope.OPE_UNIMPLEMENTED;
  if (!isIntPointer(first)) return ope.OPE_BAD_ARG;
  first[0] = value;
  return ope.OPE_OK;
}
