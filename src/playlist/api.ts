// The functions of timbrel/playlist, on hosts without a file system.

import { type LoadOptions, loadFrom } from './load.js';
import type { Playlist } from './model.js';

/** Reads a playlist from a URL. Those that it names are read too, and their entries take their places. */
export function loadPlaylist(location: string | URL, options: LoadOptions = {}): Promise<Playlist> {
  return loadFrom(location, options);
}
