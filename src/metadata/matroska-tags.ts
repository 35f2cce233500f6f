// Matroska's spelling of tags. A tag applies to a level, such as an album or one of its songs, and the same name
// means different things on different levels (RFC 9559, section 5.1.8.1.1).

import type { TagList } from '../core/metadata.js';
import { toCommonTags } from './common-tags.js';
import { isTagName, MAX_TAGS } from './tags.js';

export const SONG_LEVEL = 30;
export const ALBUM_LEVEL = 50;

export interface MatroskaTag {
  readonly level: number;
  readonly name: string;
  readonly value: string;
}

/** Matroska's names and ffmpeg's, where they are not those of Vorbis comments. */
const NAMES: Readonly<Record<string, string>> = {
  PART_NUMBER: 'TRACKNUMBER',
  TRACK: 'TRACKNUMBER',
  DISC: 'DISCNUMBER',
  DATE_RELEASED: 'DATE',
  DATE_RECORDED: 'DATE',
  ALBUM_ARTIST: 'ALBUMARTIST',
  PUBLISHER: 'ORGANIZATION',
};

/** What names mean on the album's level, in a file that describes its song too. */
const ALBUM_NAMES: Readonly<Record<string, string>> = {
  TITLE: 'ALBUM',
  ARTIST: 'ALBUMARTIST',
  PART_NUMBER: 'DISCNUMBER',
  TOTAL_PARTS: 'TRACKTOTAL',
  REPLAYGAIN_GAIN: 'REPLAYGAIN_ALBUM_GAIN',
  REPLAYGAIN_PEAK: 'REPLAYGAIN_ALBUM_PEAK',
};

/** Muxers note their statistics as tags. */
const STATISTICS = /^(_|(DURATION|BPS|NUMBER_OF_\w+)(-\w+)?$)/;

/** Most muxers put all tags on the album's level, which is the default, and mean the file's song by them. */
export function fromMatroskaTags(tags: readonly MatroskaTag[], segmentTitle: string): TagList {
  const hasSong = tags.some(
    ({ level, name }) => level < ALBUM_LEVEL && /^(TITLE|ARTIST|PART_NUMBER)$/i.test(name),
  );
  const list: TagList = [];
  for (const { level, name, value } of tags.slice(0, MAX_TAGS)) {
    const key = name.toUpperCase();
    const names = hasSong && level >= ALBUM_LEVEL && Object.hasOwn(ALBUM_NAMES, key) ? ALBUM_NAMES : NAMES;
    if (!isTagName(key) || !value || STATISTICS.test(key)) continue;
    const tag = [Object.hasOwn(names, key) ? names[key] : key, value] as const;
    // ffmpeg writes a number and its total as "2/10".
    list.push(
      ...(/^(TRACK|DISC)NUMBER$/.test(tag[0]) ? toCommonTags({ tags: [tag], pictures: [] }).tags : [tag]),
    );
  }
  return segmentTitle && !list.some(([name]) => name === 'TITLE') ? [['TITLE', segmentTitle], ...list] : list;
}

/** The names that ffmpeg, and so most players, read from the tags of a whole file. */
const WRITTEN_NAMES: Readonly<Record<string, string>> = {
  TRACKNUMBER: 'PART_NUMBER',
  DISCNUMBER: 'DISC',
  ALBUMARTIST: 'ALBUM_ARTIST',
};

export function toMatroskaName(name: string): string {
  const key = name.toUpperCase();
  return Object.hasOwn(WRITTEN_NAMES, key) ? WRITTEN_NAMES[key] : key;
}
