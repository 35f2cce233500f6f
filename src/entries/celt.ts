// timbrel/celt

export type { IntPointer } from '../../bindings/c-values.js';
export * from '../../bindings/celt/c-coding.js';
export {
  CELTHeader,
  celt_header_from_packet,
  celt_header_init,
  celt_header_to_packet,
  celt_mode_create,
  celt_mode_destroy,
  celt_mode_info,
} from '../../bindings/celt/c-mode.js';
export * from '../../bindings/celt/constants.js';
export { CeltDecoder, type CeltDecoderOptions } from '../codecs/celt/decoder.js';
export { CeltEncoder, type CeltEncoderOptions } from '../codecs/celt/encoder.js';
export type { CeltOptions } from '../codecs/celt/options.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
