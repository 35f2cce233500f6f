// timbrel/alac

export { AlacDecoder, type AlacDecoderOptions } from '../codecs/alac/decoder.js';
export { AlacEncoder, type AlacEncoderOptions } from '../codecs/alac/encoder.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
