// timbrel/streams

export { FileDecoderStream, type FileDecoderStreamOptions } from '../streams/file-decoder.js';
export { FileEncoderStream, type FileEncoderStreamOptions } from '../streams/file-encoder.js';
export {
  DecoderStream,
  type DecoderStreamOptions,
  EncoderStream,
  ResamplerStream,
} from '../streams/packets.js';
export * from './common.js';
