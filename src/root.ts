// What the package's root exports on every host.

export type { Pcm, PcmFormat } from './codecs/pcm-layout.js';
export * from './common.js';
export type { ByteSource } from './containers/byte-reader.js';
export type { Picture } from './containers/metadata.js';
export type { PictureInput } from './containers/picture.js';
export type { Tags } from './containers/tags.js';
export type { DecodedAudio } from './files/decode.js';
export type { DecodeOptions, EncodeOptions } from './files/format.js';
export type { AudioInfo, LinkInfo } from './files/info.js';
export type { AudioInput } from './files/memory-track.js';
export type { Abortable, LongCallOptions, Progress } from './files/pacer.js';
export type { AudioChunk, AudioReader } from './files/reader.js';
export type { AudioSource } from './files/sources/index.js';
export type { AudioWriter, WriterInput } from './files/writer.js';
export type { RemuxedAudio, RemuxOptions, WriterOptions } from './files/writing.js';
export { encodeAudio } from './files/writing.js';
