// timbrel/mp3

export { Mp3Decoder, type Mp3DecoderOptions } from '../codecs/mp3/decoder.js';
export { Mp3Encoder, type Mp3EncoderOptions } from '../codecs/mp3/encoder.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
