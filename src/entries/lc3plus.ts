// timbrel/lc3plus

export * from '../../bindings/lc3plus/c-constants.js';
export * from '../../bindings/lc3plus/c-decoder.js';
export * from '../../bindings/lc3plus/c-encoder.js';
export { Lc3plusConfig, type Lc3plusOptions, type ProtectionMode } from '../codecs/lc3plus/config.js';
export {
  Lc3plusDecoder,
  type Lc3plusFrameOptions,
  type ProtectionReport,
} from '../codecs/lc3plus/decoder.js';
export { Lc3plusEncoder, type Lc3plusEncoderOptions } from '../codecs/lc3plus/encoder.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
