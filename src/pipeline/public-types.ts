// The types that the package's root exports on every host.

export type { TrackInfo } from '../core/demuxer.js';
export type { Chapter, Picture } from '../core/metadata.js';
export type { Abortable, LongCallOptions, Progress } from '../core/pacer.js';
export type { CodecConfig, Packet } from '../core/packet.js';
export type { DecodeOptions } from '../formats/format.js';
export type { ByteSource } from '../io/byte-reader.js';
export type { AudioSource } from '../io/sources/index.js';
export type { PictureInput } from '../metadata/picture.js';
export type { Tags } from '../metadata/tags.js';
export type { Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export type { DecodedAudio } from './decode.js';
export type { AudioInfo, LinkInfo } from './info.js';
export type { AudioInput } from './memory-track.js';
export type { EncodeOptions } from './options.js';
export type {
  PacketReaderOptions,
  PacketWriterOptions,
  RemuxedAudio,
  RemuxOptions,
} from './packets/options.js';
export type { PacketReader } from './packets/packet-reader.js';
export type { PacketWriter } from './packets/packet-writer.js';
export type { AudioChunk, AudioReader } from './reader.js';
export type { AudioWriter, WriterInput } from './writer.js';
export type { WriterOptions } from './writing.js';
