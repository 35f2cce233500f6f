// timbrel/ogg

export type { OggAudioFormat, OggCodec, OggDecoder } from '../formats/ogg/added-codecs.js';
export { registerOggCodec } from '../formats/ogg/added-codecs.js';
export { identifyOggStream } from '../formats/ogg/identify.js';
export { OggOpusMuxer, type OggOpusMuxerOptions } from '../formats/ogg/opus-muxer.js';
export { OggDemuxer, type OggPacket } from '../formats/ogg/packets.js';
export { encodeOggPage, type FoundOggPage, type OggPage, OggPageReader } from '../formats/ogg/page.js';
export { decodeSkeleton, encodeSkeleton, type SkeletonTrack } from '../formats/ogg/skeleton.js';
export { type OggStreamOptions, OggStreamWriter } from '../formats/ogg/stream-writer.js';
export * from './common.js';
