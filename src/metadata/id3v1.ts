// The ID3v1 tag, which is the last 128 bytes of a file, and the Lyrics3 block that may stand before it.

import { ascii } from '../core/bytes.js';
import type { TagList } from '../core/metadata.js';
import { decodeTerminated, decodeText } from '../core/text.js';
import { genreName } from './genres.js';

/** The name, the offset and the size of each field of text. */
const FIELDS = [
  ['TITLE', 3, 30],
  ['ARTIST', 33, 30],
  ['ALBUM', 63, 30],
  ['DATE', 93, 4],
  ['COMMENT', 97, 30],
] as const;

export function readId3v1(tag: Uint8Array): TagList {
  const tags: TagList = FIELDS.map(([name, at, size]) => [
    name,
    decodeTerminated(tag.subarray(at, at + size)).trim(),
  ]);
  // Version 1.1 ends the comment early, and keeps the track's number in its last byte.
  if (tag[125] === 0 && tag[126] !== 0) tags.push(['TRACKNUMBER', String(tag[126])]);
  const filled = tags.filter(([, value]) => value);
  // A tag that is all zeros is empty, although genre 0 is Blues.
  const genre = (filled.length > 0 || tag[127] > 0) && genreName(tag[127]);
  return genre ? [...filled, ['GENRE', genre]] : filled;
}

const LYRICS3_FIELDS: Readonly<Record<string, string>> = {
  LYR: 'LYRICS',
  INF: 'COMMENT',
  AUT: 'LYRICIST',
  EAL: 'ALBUM',
  EAR: 'ARTIST',
  ETT: 'TITLE',
};

/** Reads the fields of a Lyrics3 block of version 2. Each is three letters, five digits of size, and text. */
export function readLyrics3(fields: Uint8Array): TagList {
  const tags: TagList = [];
  for (let at = 0; /^[A-Z]{3}\d{5}$/.test(ascii(fields, at, 8)); ) {
    const name = LYRICS3_FIELDS[ascii(fields, at, 3)];
    const end = at + 8 + Number(ascii(fields, at + 3, 5));
    if (name && end > at + 8) tags.push([name, decodeText(fields.subarray(at + 8, end))]);
    at = end;
  }
  return tags;
}
