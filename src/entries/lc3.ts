// timbrel/lc3

export * from '../../bindings/lc3/c-coding.js';
export * from '../../bindings/lc3/c-sizes.js';
export { Lc3Config, type Lc3Options } from '../codecs/lc3/config.js';
export { Lc3Decoder, type Lc3Packet } from '../codecs/lc3/decoder.js';
export { Lc3Encoder, type Lc3EncoderOptions } from '../codecs/lc3/encoder.js';
export * from '../codecs/lc3/le-audio.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
