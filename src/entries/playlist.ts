// timbrel/playlist, on hosts without a file system.

export { loadPlaylist } from '../playlist/api.js';
export * from '../playlist/common.js';
