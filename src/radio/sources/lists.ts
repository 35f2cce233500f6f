// The sources that play files: one, a list or a folder of them, or those that are asked for.

import { stat } from 'node:fs/promises';
import { checkBoolean, checkNumber } from '../../../bindings/checks.js';
import { CodecError, messageOf, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { ioError } from '../../node/io-error.js';
import { openPath } from '../../node/path-source.js';
import { loadFrom, shownAs } from '../../playlist/load.js';
import { isRemote, toLocation } from '../../playlist/locations.js';
import { HLS_WARNING } from '../../playlist/m3u.js';
import type { PlaylistEntry } from '../../playlist/model.js';
import { hintOf, NO_TEXT } from '../../playlist/parse.js';
import type { Context, Source } from '../context.js';
import { type FfmpegSettings, filterArguments, optionArguments } from '../ffmpeg.js';
import { scanFolder } from './folder.js';
import { Order } from './order.js';
import { STALL_SECONDS } from './prefetch.js';
import { TrackPlayer } from './track-player.js';

export interface DecodingOptions {
  /** Decodes with ffmpeg, which gets the `options` for its input and applies the `filter`. */
  readonly ffmpeg?: FfmpegSettings;
}

export interface RequestQueueOptions extends DecodingOptions {
  /** For the commands of a station that has several. */
  readonly name?: string;
}

export interface PlaylistSourceOptions extends RequestQueueOptions {
  readonly shuffle?: boolean;
  /** On by default. */
  readonly repeat?: boolean;
  /** How often it looks for a change: every 2 seconds on a disk, and every 600 on a server. */
  readonly reloadSeconds?: number;
  /** That of the playlist's text. By default it is found. */
  readonly encoding?: string;
}

const MAX_REQUESTS = 10_000;

/** @internal */
export function checkDecoding({ ffmpeg }: DecodingOptions): FfmpegSettings | undefined {
  if (ffmpeg === undefined) return undefined;
  ffmpeg = watchOptions(ffmpeg, ['filter', 'options']);
  optionArguments(ffmpeg.options);
  filterArguments(ffmpeg);
  warnOfUnread(ffmpeg);
  return ffmpeg;
}

function checkName(name: unknown): string {
  if (typeof name === 'string' && /^[\w-]+$/.test(name)) return name;
  throw wrongArgument('name', 'letters, digits, "_" and "-"', name);
}

/** One file, over and over. On a disk it is checked at the start, and counts as safe. */
export function single(location: string | URL, options: DecodingOptions = {}): Source {
  options = watchOptions(options, ['ffmpeg']);
  const entry = { location: toLocation(location) };
  const ffmpeg = checkDecoding(options);
  const fallible = isRemote(entry.location);
  warnOfUnread(options);
  return {
    kind: 'single',
    fallible,
    async open(context) {
      const order = new Order(false, true);
      order.replace([entry]);
      const player = new TrackPlayer(order, context, ffmpeg);
      if (fallible || (await player.ready())) return player;
      throw player.failure ?? new CodecError('invalid-data', `${entry.location} has no audio.`);
    },
  };
}

/** The entries, and the paths whose change calls for a reload. A file of audio is a list of itself. */
async function readList(
  location: string,
  context: Context,
  encoding?: string,
): Promise<[PlaylistEntry[], string[]]> {
  const warn = (message: string) => context.log('warning', `${shownAs(location)}: ${message}`);
  const stats = isRemote(location)
    ? undefined
    : await stat(location).catch((cause) => Promise.reject(ioError(`open ${location}`, cause)));
  if (stats?.isDirectory()) {
    const { files, folders } = await scanFolder(location, warn);
    return [files.map((file) => ({ location: file })), folders];
  }
  const stopper = new AbortController();
  const timer = setTimeout(
    () => stopper.abort(new CodecError('io', `${shownAs(location)} did not come in time.`)),
    3000 * STALL_SECONDS,
  );
  const stop = () => stopper.abort();
  context.run.stopper.signal.addEventListener('abort', stop);
  try {
    const { entries, warnings } = await loadFrom(location, { encoding, signal: stopper.signal }, openPath);
    if (warnings.includes(HLS_WARNING))
      throw new CodecError('unsupported', `${shownAs(location)} is HLS, which cannot be an input.`);
    warnings.forEach(warn);
    return [entries, stats ? [location] : []];
  } catch (error) {
    if (hintOf(location) || !messageOf(error).includes(NO_TEXT)) throw error;
    return [[{ location }], stats ? [location] : []];
  } finally {
    clearTimeout(timer);
    context.run.stopper.signal.removeEventListener('abort', stop);
  }
}

async function versionOf(paths: readonly string[]): Promise<string> {
  const all = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return all.map((stats) => `${stats?.ctimeMs} ${stats?.mtimeMs} ${stats?.size}`).join();
}

/** A playlist on a disk or a server, a folder with its subfolders, or an array of locations. */
export function playlist(
  list: string | URL | readonly (string | URL)[],
  options: PlaylistSourceOptions = {},
): Source {
  options = watchOptions(options, ['shuffle', 'repeat', 'reloadSeconds', 'encoding', 'name', 'ffmpeg']);
  const given = Array.isArray(list) ? list.map((each) => ({ location: toLocation(each) })) : undefined;
  const location = given ? '' : toLocation(list as string | URL);
  const shuffles = checkBoolean('shuffle', options.shuffle ?? false);
  const repeats = checkBoolean('repeat', options.repeat ?? true);
  const reloadSeconds = checkNumber(
    'reloadSeconds',
    options.reloadSeconds ?? (isRemote(location) ? 600 : 2),
    0.1,
    Infinity,
  );
  const name = checkName(options.name ?? 'playlist');
  const ffmpeg = checkDecoding(options);
  const encoding = given ? undefined : options.encoding;
  warnOfUnread(options);
  return {
    kind: 'playlist',
    fallible: true,
    async open(context) {
      const { run } = context;
      const order = new Order(shuffles, repeats);
      const player = new TrackPlayer(order, context, ffmpeg);
      let [watched, version, listed]: [string[], string, string | undefined] = [[], '', undefined];
      async function reload(): Promise<void> {
        const before = await versionOf(watched);
        const [entries, paths] = given ? [given, []] : await readList(location, context, encoding);
        const after = await versionOf(paths);
        // A change while it was being read calls for another reading.
        version = paths.length === watched.length && after !== before ? '' : after;
        watched = paths;
        player.wake();
        const listing = JSON.stringify(entries);
        if (listed === listing) return;
        if (entries.length === 0)
          context.log('warning', `${shownAs(location) || 'The list'} has nothing to play.`);
        else if (listed !== undefined)
          context.log('info', `${shownAs(location)} now has ${entries.length} tracks.`);
        // A file that is being saved is empty for a moment, which must not lose the place.
        if (entries.length > 0 || listed === undefined) order.replace(entries);
        listed = listing;
      }
      await reload();
      let due = performance.now() + 1000 * reloadSeconds;
      async function look(): Promise<void> {
        const now = await versionOf(watched);
        if (now === version && !isRemote(location)) return;
        version = now;
        await reload();
      }
      run.onTick.push(() => {
        if (given || performance.now() < due) return;
        due = Infinity;
        void look()
          .catch(
            (error) =>
              run.stopper.signal.aborted ||
              context.log('warning', `The old list goes on. ${messageOf(error)}`),
          )
          .finally(() => {
            due = performance.now() + 1000 * reloadSeconds;
          });
      });
      run.lists.push({
        name,
        reload,
        upcoming: () => order.upcoming().map((entry) => shownAs(entry.location)),
      });
      return player;
    },
  };
}

/** Plays what the station's `request` is given, once each. */
export function requestQueue(options: RequestQueueOptions = {}): Source {
  options = watchOptions(options, ['name', 'ffmpeg']);
  const name = checkName(options.name ?? 'queue');
  const ffmpeg = checkDecoding(options);
  warnOfUnread(options);
  return {
    kind: 'requestQueue',
    fallible: true,
    open(context) {
      const entries: PlaylistEntry[] = [];
      context.run.lists.push({
        name,
        upcoming: () => entries.map(({ location }) => shownAs(location)),
        request(location) {
          if (entries.length >= MAX_REQUESTS)
            throw new CodecError('limit', `A queue may hold ${MAX_REQUESTS} requests.`);
          entries.push({ location });
        },
      });
      return new TrackPlayer(
        { peek: () => entries[0], advance: () => void entries.shift(), size: Infinity, isOver: () => false },
        context,
        ffmpeg,
      );
    },
  };
}
