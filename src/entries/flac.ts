// timbrel/flac

export { FlacDecoder, type FlacDecoderOptions } from '../codecs/flac/decoder.js';
export { FlacEncoder, type FlacEncoderOptions } from '../codecs/flac/encoder.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
