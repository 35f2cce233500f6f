// timbrel/opus

export type { IntPointer } from '../../bindings/c-values.js';
export * from '../../bindings/opus/c-custom.js';
export * from '../../bindings/opus/c-decoder.js';
export * from '../../bindings/opus/c-dred.js';
export * from '../../bindings/opus/c-encoder.js';
export * from '../../bindings/opus/c-macros.js';
export * from '../../bindings/opus/c-multistream-decoder.js';
export * from '../../bindings/opus/c-multistream-encoder.js';
export * from '../../bindings/opus/c-packet.js';
export * from '../../bindings/opus/c-projection-decoder.js';
export * from '../../bindings/opus/c-projection-encoder.js';
export * from '../../bindings/opus/c-repacketizer.js';
export * from '../../bindings/opus/constants.js';
export type { OpusConfig } from '../../bindings/opus/layout.js';
export * from '../../bindings/opus/requests.js';
export { OpusDecoder, type OpusDecoderOptions, type OpusPacketOptions } from '../codecs/opus/decoder.js';
export { OpusEncoder, type OpusEncoderOptions } from '../codecs/opus/encoder.js';
export {
  frameOpusPacket,
  type OpusFraming,
  type OpusFramingOptions,
  OpusPacketReader,
} from '../codecs/opus/framing.js';
export type { OpusOptions } from '../codecs/opus/options.js';
export type { OpusBandwidth } from '../codecs/opus/settings.js';
export type { FrameOptions, Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export * from './common.js';
