// What timbrel/theora exports on every host.

export { TheoraDecoder, type TheoraDecoderOptions } from '../codecs/theora/decoder.js';
export type { TheoraEncoderOptions } from '../codecs/theora/description.js';
export { TheoraEncoder, type TheoraPacket } from '../codecs/theora/encoder.js';
export { createFrame, type FrameFormat, type FramePlane, type TheoraFrame } from '../codecs/theora/frame.js';
export { frameFromRgba, type RgbaImage } from '../codecs/theora/from-rgba.js';
export type { ColorSpace, Fraction, PixelFormat, TheoraInfo } from '../codecs/theora/head.js';
export {
  isTheoraHeader,
  isTheoraKeyFrame,
  readTheoraGranule,
  readTheoraInfo,
} from '../codecs/theora/packets.js';
export type { MatrixRanges, Quantization } from '../codecs/theora/setup-header.js';
export { frameToRgba } from '../codecs/theora/to-rgba.js';
export type { VideoInfo, VideoLinkInfo, VideoOptions, VideoReader } from '../video/reader.js';
export type { TimedFrame } from '../video/track.js';
export type { VideoWriter, VideoWriterOptions } from '../video/writer.js';
export * from './common.js';
