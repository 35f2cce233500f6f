// What timbrel/playlist exports on every host.

export { CodecError, type CodecErrorCode } from '../../bindings/error.js';
export type { LoadOptions } from './load.js';
export type { Playlist, PlaylistEntry, PlaylistFormat } from './model.js';
export { type PlaylistOptions, parsePlaylist } from './parse.js';
export { formatPlaylist, type PlaylistInput } from './write.js';
