// The blocks of one entry of a playlist, between its cue points and with its tags.

import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { isTagName, type Tags } from '../../metadata/tags.js';
import { shownAs } from '../../playlist/load.js';
import { isRemote } from '../../playlist/locations.js';
import type { PlaylistEntry } from '../../playlist/model.js';
import type { Block } from '../blocks.js';
import type { Context } from '../context.js';
import type { FfmpegSettings } from '../ffmpeg.js';
import { decodeFile } from './decoding.js';
import { isAudioName } from './folder.js';
import type { Fetching } from './prefetch.js';
import { decodeRemote } from './remote.js';

/** These describe the file and not the music, and would be wrong in a new stream. */
const TECHNICAL = /^(R128_|REPLAYGAIN_|ENCODER|CUESHEET|WAVEFORMAT|METADATA_BLOCK|COVERART|ITUN)/;
/** Every listener gets the tags at every track. */
const [MAX_TAGS, MAX_TAG_LENGTH] = [64, 1000];

export function onAirTags(tags: Tags): Tags {
  const kept = Object.entries(tags).filter(
    ([name, value]) =>
      isTagName(name) && !TECHNICAL.test(name) && name.length + `${value}`.length <= MAX_TAG_LENGTH,
  );
  return Object.fromEntries(kept.slice(0, MAX_TAGS));
}

/** A cue sheet knows better than its file, and a file better than other playlists. */
function tagsOf(entry: PlaylistEntry, own: Tags): Tags {
  const fields = {
    TITLE: entry.title,
    ARTIST: entry.artist,
    ALBUM: entry.album,
    TRACKNUMBER: entry.trackNumber,
  };
  const listed = Object.fromEntries(
    Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]])),
  );
  const named = { TITLE: parse(shownAs(entry.location)).name };
  return onAirTags(
    entry.cueInSeconds === undefined ? { ...named, ...listed, ...own } : { ...named, ...own, ...listed },
  );
}

/** Lists from Windows and macOS differ from the disk in letter case and accents, and cue sheets in the extension. */
async function findPath(path: string, anyExtension: boolean): Promise<string> {
  if (existsSync(path) || dirname(path) === path) return path;
  const folder = await findPath(dirname(path), false);
  const names = await readdir(folder).catch(() => []);
  const like = (a: string, b: string) => a.normalize().toLowerCase() === b.normalize().toLowerCase();
  const name =
    names.find((each) => like(each, basename(path))) ??
    names.find((each) => anyExtension && isAudioName(each) && like(parse(each).name, parse(path).name));
  return name === undefined ? path : join(folder, name);
}

export async function* decodeEntry(
  entry: PlaylistEntry,
  context: Context,
  fetching: Fetching,
  ffmpeg?: FfmpegSettings,
): AsyncGenerator<Block> {
  const { location, cueInSeconds, cueOutSeconds = Infinity } = entry;
  const warn = (message: string) => context.log('warning', `${shownAs(location)}: ${message}`);
  const decoding = { ...fetching, context, ffmpeg, warn, startSeconds: cueInSeconds };
  const blocks = isRemote(location)
    ? decodeRemote(location, decoding)
    : decodeFile(await findPath(location, cueInSeconds !== undefined), decoding);
  let left = context.lengthOf(cueOutSeconds) - context.lengthOf(cueInSeconds ?? 0);
  let own: Tags | undefined;
  let tags: Tags = {};
  for await (const block of blocks) {
    if (left <= 0) return;
    if (block.tags !== own) [own, tags] = [block.tags, tagsOf(entry, block.tags)];
    yield { ...block, tags, samples: block.samples.subarray(0, left) };
    left -= block.samples.length;
  }
}
