// timbrel/vorbis

export type { VorbisPacket } from '../bindings/vorbis/encoder.js';
export type { FrameOptions, Pcm, PcmFormat } from './codecs/pcm-layout.js';
export { VorbisDecoder, type VorbisDecoderOptions } from './codecs/vorbis/decoder.js';
export { VorbisEncoder, type VorbisEncoderOptions } from './codecs/vorbis/encoder.js';
export * from './common.js';
