// timbrel/aac

export { AacDecoder, type AacDecoderOptions } from '../codecs/aac/decoder.js';
export { AacEncoder, type AacEncoderOptions } from '../codecs/aac/encoder.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
