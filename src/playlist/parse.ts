import { CodecError, describe, wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { bytesOf } from '../../bindings/typed-arrays.js';
import { warnInto } from '../core/warnings.js';
import { readCue } from './cue.js';
import { decodePlaylist } from './encoding.js';
import { resolve } from './locations.js';
import { readM3u } from './m3u.js';
import {
  checkCount,
  checkSize,
  type FormatReader,
  MAX_LOCATION_LENGTH,
  type Playlist,
  type PlaylistEntry,
  type PlaylistFormat,
} from './model.js';
import { readPls } from './pls.js';
import { readAsx, readRss, readSmil, readXspf } from './xml-formats.js';

export interface PlaylistOptions {
  /** The playlist's own path or URL. Relative entries are resolved against it, and its name is a hint. */
  readonly location?: string | URL;
  /** A hint, with its charset if it has one. */
  readonly mimeType?: string;
  /** For bytes that have no byte-order mark. By default it is found. */
  readonly encoding?: string;
}

const READERS: Readonly<Record<PlaylistFormat, FormatReader>> = {
  m3u: readM3u,
  pls: readPls,
  cue: readCue,
  xspf: readXspf,
  asx: readAsx,
  smil: readSmil,
  rss: readRss,
};
const ROOTS: Readonly<Record<string, PlaylistFormat>> = {
  playlist: 'xspf',
  asx: 'asx',
  smil: 'smil',
  rss: 'rss',
};
const CURE = 'Timbrel reads M3U, PLS, CUE, XSPF, ASX, SMIL and RSS.';
export const NO_TEXT = 'This is no text, and so no playlist.';
const SNIFFED_LENGTH = 2 ** 16;

/** What a name or a MIME type says. */
export function hintOf(location = '', mimeType = ''): PlaylistFormat | undefined {
  const name = /\.(m3u|pls|cue|xspf|asx|smil?|wpl|rss|wax)8?(?:[?#].*)?$/i.exec(location)?.[1];
  const word = (
    /mpegurl|scpls|x-cue|xspf|ms-asx|ms-wax|smil|wpl|rss/i.exec(mimeType)?.[0] ?? name
  )?.toLowerCase();
  const formats = {
    m3u: /^m/,
    pls: /pls/,
    cue: /cue/,
    xspf: /xspf/,
    asx: /asx|wax/,
    smil: /smi|wpl/,
    rss: /rss/,
  };
  return word
    ? (Object.entries(formats).findLast(([, pattern]) => pattern.test(word))?.[0] as PlaylistFormat)
    : undefined;
}

export function checkText(start: string): void {
  if (/[^\P{Cc}\s\x80-\x9f]/u.test(start.replace('\x1a', '')))
    throw new CodecError('invalid-data', `${NO_TEXT} ${CURE}`);
}

function formatOf(text: string, hint: PlaylistFormat | undefined): PlaylistFormat {
  const start = text.slice(0, SNIFFED_LENGTH).trimStart();
  checkText(start);
  if (start[0] === '<') {
    const root = /<([a-z][\w:]*)/i.exec(start.replace(/<!--.*?(-->|$)/gs, ''))?.[1].toLowerCase() ?? '';
    if (Object.hasOwn(ROOTS, root)) return ROOTS[root];
    throw new CodecError(
      'unsupported',
      `This is ${root === 'html' ? 'an HTML page, as a server sends for a wrong URL' : `XML that starts with ${describe(root)}`}. ${CURE}`,
    );
  }
  const lines = start.split(/[\r\n]/).map((line) => line.trim());
  const has = (pattern: RegExp) => lines.some((line) => pattern.test(line));
  if (has(/^(\[(playlist|reference)]$|file\d+\s*=)/i)) return 'pls';
  return has(/^track\s+\d+\s+(audio|mode)/i) || (hint === 'cue' && has(/^(file|rem|title)\s/i))
    ? 'cue'
    : 'm3u';
}

function tidy<T extends object>(fields: T): T {
  const entries = Object.entries(fields).map(([name, value]) => [
    name,
    typeof value === 'string' ? value.trim() || undefined : value,
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Recognises the format by the content. Text that is of no other format is a list of names. */
export function parsePlaylist(
  source: string | ArrayBufferView | ArrayBufferLike,
  options: PlaylistOptions = {},
): Playlist {
  options = watchOptions(options, ['location', 'mimeType', 'encoding']);
  const input = typeof source === 'string' ? source : bytesOf(source);
  if (input === undefined) throw wrongArgument('The playlist', 'text or bytes', source);
  checkSize(input.length);
  const warnings: string[] = [];
  const warn = warnInto(warnings);
  const base = options.location?.toString();
  const charset = /charset="?([\w-]+)/i.exec(options.mimeType ?? '')?.[1];
  const text = (
    typeof input === 'string' ? input : decodePlaylist(input, options.encoding, charset, warn)
  ).replace(/\ufeff/g, '');
  warnOfUnread(options, warn);
  const format = formatOf(text, hintOf(base, options.mimeType));
  // Old editors end a file with Ctrl-Z.
  const listing = READERS[format](text.endsWith('\x1a') ? text.slice(0, -1) : text, warn);
  checkCount(listing.entries.length);
  const entries = listing.entries.flatMap((entry): PlaylistEntry | [] => {
    if (entry.location.length > MAX_LOCATION_LENGTH)
      throw new CodecError('limit', `An entry may have ${MAX_LOCATION_LENGTH} characters.`);
    const location = resolve(entry.location, base);
    if (!location)
      warn(`${describe(entry.location)} is left out, as a playlist from a server cannot name a local file.`);
    return location ? tidy({ ...entry, location }) : [];
  });
  return { format, title: listing.title?.trim() || undefined, entries, warnings };
}
