// timbrel/qcelp

export { QcelpDecoder, type QcelpDecoderOptions } from '../codecs/qcelp/decoder.js';
export { QcelpEncoder, type QcelpEncoderOptions } from '../codecs/qcelp/encoder.js';
export type { QcelpRate } from '../codecs/qcelp/options.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
