// What the package's root exports on every host.

export * from './common.js';
export type { ByteSource } from './containers/byte-reader.js';
export type { Picture } from './containers/metadata.js';
export type { Tags } from './containers/tags.js';
export { encodeAudio } from './files/api.js';
export type { DecodedAudio } from './files/decode.js';
export type { DecodeOptions, EncodeOptions } from './files/format.js';
export type { AudioInput } from './files/memory-track.js';
export type { AudioSource } from './files/sources/index.js';
