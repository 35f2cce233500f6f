// Reads a playlist from a path or a server, with the playlists that it names.

import { CodecError, messageOf, wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import type { Abortable } from '../core/pacer.js';
import { run } from '../core/task.js';
import { fromCharCodes, utf16Of } from '../core/text.js';
import { warnInto } from '../core/warnings.js';
import { ByteReader, type ByteSource } from '../io/byte-reader.js';
import type { PathOpener } from '../io/sources/index.js';
import { nameOf } from '../io/sources/url.js';
import type { UrlOptions, UrlSource } from '../io/sources/url-source.js';
import { isRemote, toLocation } from './locations.js';
import { HLS_WARNING } from './m3u.js';
import { checkCount, checkSize, MAX_BYTES, type Playlist, type PlaylistEntry } from './model.js';
import { checkText, hintOf, parsePlaylist } from './parse.js';

export interface LoadOptions extends Abortable {
  /** For files that have no byte-order mark. By default it is found. */
  readonly encoding?: string;
}

const MAX_DEPTH = 8;
const MAX_FILES = 1000;

const isHttp = (location: string): boolean => URL.canParse(location) && /^https?:/i.test(location);

/** Without a URL's password and query. */
export function shownAs(location: string): string {
  if (!isRemote(location)) return location;
  return isHttp(location) ? nameOf(new URL(location)) : location.replace(/(?<=\/\/).*@|\?.*/gs, '');
}

/** @internal Starts to download what a location names. */
export async function openRemote(location: string, options: UrlOptions): Promise<UrlSource> {
  if (!isHttp(location))
    throw new CodecError(
      'unsupported',
      `This ${location.split(':')[0].slice(0, 20)} address cannot be fetched. Only http and https can.`,
    );
  const { openUrl } = await import('../io/sources/url-source.js');
  return openUrl(new URL(location), { ...options, whole: true });
}

async function loadOne(
  location: string,
  { encoding, signal }: LoadOptions,
  openPath?: PathOpener,
): Promise<Playlist> {
  let source: ByteSource;
  let found: { location: string; mimeType?: string } = { location };
  if (isRemote(location)) {
    const remote = await openRemote(location, { signal });
    const { response } = remote;
    source = remote;
    found = {
      location: response.url || location,
      mimeType: response.headers.get('content-type') ?? undefined,
    };
  } else if (openPath) source = await openPath(location);
  else throw wrongArgument('The location', 'a URL, as there are no files here', location);
  const reader = new ByteReader(source);
  try {
    // A stream of audio has no end, so its start has to tell.
    const start = await run(reader.peek(256), signal);
    const wide = utf16Of(start);
    checkText(wide ? new TextDecoder(wide).decode(start) : fromCharCodes(start));
    checkSize(reader.size ?? 0);
    return parsePlaylist(await run(reader.read(MAX_BYTES + 1), signal), { ...found, encoding });
  } catch (error) {
    throw error instanceof CodecError
      ? new CodecError(error.code, `${shownAs(location)}: ${error.message}`)
      : error;
  } finally {
    await run(reader.close());
  }
}

export async function loadFrom(
  source: string | URL,
  options: LoadOptions,
  openPath?: PathOpener,
): Promise<Playlist> {
  options = watchOptions(options, ['encoding', 'signal']);
  const location = toLocation(source);
  const top = await loadOne(location, options, openPath);
  const warn = warnInto(top.warnings);
  warnOfUnread(options, warn);
  const entries: PlaylistEntry[] = [];
  let files = 1;

  async function addAll(playlist: Playlist, within: readonly string[]): Promise<void> {
    for (const entry of playlist.entries) {
      const name = shownAs(entry.location);
      if (!hintOf(entry.location)) checkCount(entries.push(entry));
      else if (within.includes(entry.location)) warn(`${name} names itself, which is left out.`);
      else if (within.length >= MAX_DEPTH || ++files > MAX_FILES)
        throw new CodecError('limit', `A playlist may hold ${MAX_FILES} others, ${MAX_DEPTH} deep.`);
      else {
        const inner = await loadOne(entry.location, options, openPath).catch((error) => {
          options.signal?.throwIfAborted();
          warn(`A playlist is left out. ${messageOf(error)}`);
        });
        if (inner?.warnings.includes(HLS_WARNING)) checkCount(entries.push(entry));
        else if (inner) {
          for (const warning of inner.warnings) warn(`${name}: ${warning}`);
          await addAll(inner, [...within, entry.location]);
        }
      }
    }
  }
  await addAll(top, [location]);
  return { ...top, entries };
}
