// timbrel/playlist, in Node, Deno and Bun, where a playlist may be a path.

export { loadPlaylist } from '../node/playlist-api.js';
export * from '../playlist/common.js';
