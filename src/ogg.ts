// timbrel/ogg

export * from './common.js';
export { OggOpusMuxer, type OggOpusMuxerOptions } from './containers/ogg/opus-muxer.js';
export { OggDemuxer, type OggPacket } from './containers/ogg/packets.js';
export { encodeOggPage, type FoundOggPage, type OggPage, OggPageReader } from './containers/ogg/page.js';
export { decodeSkeleton, encodeSkeleton, type SkeletonTrack } from './containers/ogg/skeleton.js';
export { type OggStreamOptions, OggStreamWriter } from './containers/ogg/stream-writer.js';
export type { OggAudioFormat, OggCodec, OggDecoder } from './files/formats/ogg/codec.js';
export { identifyOggStream, registerOggCodec } from './files/formats/ogg/decoders.js';
