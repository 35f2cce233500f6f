// The functions of timbrel/playlist, in Node, Deno and Bun, where a playlist may be a path.

import { type LoadOptions, loadFrom } from '../playlist/load.js';
import type { Playlist } from '../playlist/model.js';
import { openPath } from './path-source.js';

/** Reads a playlist from a path or a URL. Those that it names are read too, and their entries take their places. */
export function loadPlaylist(location: string | URL, options: LoadOptions = {}): Promise<Playlist> {
  return loadFrom(location, options, openPath);
}
