// Writes M3U, PLS and XSPF. No text can start a line or an element of its own.

import { checkChoice } from '../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { oneLine } from '../core/text.js';
import { isAbsolute, isRemote, toUri } from './locations.js';
import type { PlaylistEntry } from './model.js';

export interface PlaylistInput {
  readonly title?: string;
  readonly entries: readonly PlaylistEntry[];
}

function displayName({ artist, title }: PlaylistEntry): string {
  return oneLine([artist, title].filter(Boolean).join(' - '));
}

/** A relative name that could pass for a comment or another format gets "./" before it. */
function lineOf(location: string): string {
  const isPlain = oneLine(location) === location.trim() && location === location.trim();
  if (isRemote(location)) return location.replace(/[\p{Cc}\s]/gu, encodeURIComponent);
  if (isPlain)
    return /^([#<["]|file\d*\s*[:=]|track\s)/i.test(location) && !/^file:\//i.test(location)
      ? `./${location}`
      : location;
  if (isAbsolute(location)) return toUri(location);
  throw wrongArgument('A relative location', 'one line with no spaces round it, except in XSPF', location);
}

function lengthOf({ durationSeconds }: PlaylistEntry): number {
  return Number.isFinite(durationSeconds) ? Math.round(durationSeconds as number) : -1;
}

function element(name: string, value: string | number | undefined, indent: string): string[] {
  const text = oneLine(String(value ?? '')).replace(/[&<>]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  return text ? [`${indent}<${name}>${text}</${name}>`] : [];
}

const WRITERS = {
  m3u: ({ title, entries }: PlaylistInput) => [
    '#EXTM3U',
    ...(title ? [`#PLAYLIST:${oneLine(title)}`] : []),
    ...entries.flatMap((entry) => [
      ...(displayName(entry) || lengthOf(entry) >= 0
        ? [`#EXTINF:${lengthOf(entry)},${displayName(entry)}`]
        : []),
      lineOf(entry.location),
    ]),
  ],
  pls: ({ title, entries }: PlaylistInput) => [
    '[playlist]',
    ...(title ? [`X-GNOME-Title=${oneLine(title)}`] : []),
    ...entries.flatMap((entry, i) => [
      `File${i + 1}=${lineOf(entry.location)}`,
      ...(displayName(entry) ? [`Title${i + 1}=${displayName(entry)}`] : []),
      `Length${i + 1}=${lengthOf(entry)}`,
    ]),
    `NumberOfEntries=${entries.length}`,
    'Version=2',
  ],
  xspf: ({ title, entries }: PlaylistInput) => [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<playlist version="1" xmlns="http://xspf.org/ns/0/">',
    ...element('title', title, '  '),
    '  <trackList>',
    ...entries.flatMap(
      ({ location, title, artist: creator, album, trackNumber: trackNum, durationSeconds }) => {
        const fields = {
          location: toUri(location),
          title,
          creator,
          album,
          trackNum,
          duration: durationSeconds && Math.round(1000 * durationSeconds),
        };
        return [
          '    <track>',
          ...Object.entries(fields).flatMap(([name, value]) => element(name, value, '      ')),
          '    </track>',
        ];
      },
    ),
    '  </trackList>',
    '</playlist>',
  ],
};

/** Returns text, to be saved as UTF-8. */
export function formatPlaylist(
  playlist: PlaylistInput,
  options: { readonly format: keyof typeof WRITERS },
): string {
  options = watchOptions(options, ['format']);
  const format = checkChoice('format', options.format, ['m3u', 'pls', 'xspf'] as const);
  warnOfUnread(options);
  if (!Array.isArray(playlist?.entries))
    throw wrongArgument('The playlist', 'an object with an array of entries', playlist);
  for (const entry of playlist.entries) {
    if (typeof entry?.location !== 'string' || entry.location === '' || /\p{Surrogate}/u.test(entry.location))
      throw wrongArgument("An entry's location", 'a path or a URL', entry?.location);
    if (entry.cueInSeconds || entry.cueOutSeconds)
      throw new CodecError(
        'unsupported',
        `${format.toUpperCase()} has no cue points, so such an entry would play its whole file.`,
      );
  }
  return `${WRITERS[format](playlist).join('\n')}\n`;
}
