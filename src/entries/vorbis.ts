// timbrel/vorbis

export type { VorbisPacket } from '../../bindings/vorbis/encoder.js';
export { VorbisDecoder, type VorbisDecoderOptions } from '../codecs/vorbis/decoder.js';
export { VorbisEncoder, type VorbisEncoderOptions } from '../codecs/vorbis/encoder.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
