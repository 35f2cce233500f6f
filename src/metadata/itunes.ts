// The spellings of tags in MP4 files: the items of iTunes, the keys of QuickTime's mdta, and the older user data of
// QuickTime and 3GP (3GPP TS 26.244, section 8.2).

import { readUint, viewOf } from '../core/bytes.js';
import type { Metadata, Picture, TagList } from '../core/metadata.js';
import { decodeTerminated, fromCharCodes } from '../core/text.js';
import { genreName } from './genres.js';
import { emptyMetadata } from './metadata.js';
import { commonTagName } from './names.js';
import { sniffImage } from './picture.js';
import { isTagName } from './tags.js';

/** The types of each tag's items. An "@" stands for the copyright sign, with which many start. */
export const TYPES: Readonly<Record<string, string>> = {
  TITLE: '@nam titl',
  ARTIST: '@ART @aut perf',
  ALBUM: '@alb albm',
  ALBUMARTIST: 'aART',
  COMPOSER: '@wrt @com',
  AUTHOR: 'auth',
  DATE: '@day',
  GENRE: '@gen gnre',
  COMMENT: '@cmt @inf',
  DESCRIPTION: 'desc @des dscp',
  LONGDESCRIPTION: 'ldes',
  SUBTITLE: '@st3',
  LYRICS: '@lyr',
  GROUPING: '@grp',
  COPYRIGHT: 'cprt @cpy',
  ORGANIZATION: '@pub',
  ENCODER: '@too @swr',
  ENCODEDBY: '@enc',
  CONDUCTOR: '@con',
  DIRECTOR: '@dir',
  PRODUCER: '@prd',
  NARRATOR: '@nrt',
  LOCATION: '@xyz',
  MAKE: '@mak',
  MODEL: '@mod',
  BPM: 'tmpo',
  COMPILATION: 'cpil',
  GAPLESS: 'pgap',
  WORK: '@wrk',
  MOVEMENTNAME: '@mvn',
  MOVEMENT: '@mvi',
  MOVEMENTTOTAL: '@mvc',
  SHOWMOVEMENT: 'shwm',
  TITLESORT: 'sonm',
  ARTISTSORT: 'soar',
  ALBUMSORT: 'soal',
  ALBUMARTISTSORT: 'soaa',
  COMPOSERSORT: 'soco',
  SHOW: 'tvsh',
  SHOWSORT: 'sosn',
  SEASON: 'tvsn',
  EPISODE: 'tves',
  EPISODEID: 'tven',
  NETWORK: 'tvnn',
  PODCAST: 'pcst',
  PODCASTURL: 'purl',
  PODCASTID: 'egid',
  CATEGORY: 'catg',
  KEYWORDS: 'keyw @key',
  ITUNESMEDIATYPE: 'stik',
  ITUNESADVISORY: 'rtng',
};
/** The items that hold a number and a total. */
export const PAIRS: Readonly<Record<string, readonly [string, string]>> = {
  trkn: ['TRACKNUMBER', 'TRACKTOTAL'],
  disk: ['DISCNUMBER', 'DISCTOTAL'],
};
/** The keys of QuickTime that have a common name other than their own, without "com.apple.quicktime.". */
const KEYS: Readonly<Record<string, string>> = {
  CREATIONDATE: 'DATE',
  DISPLAYNAME: 'TITLE',
  'LOCATION.ISO6709': 'LOCATION',
  SOFTWARE: 'ENCODER',
};
/** ffmpeg stores these facts of its input as tags, which they are not. */
const FILE_FACTS = /^(MAJOR_BRAND|MINOR_VERSION|COMPATIBLE_BRANDS)$/;

/** The types of values, as QuickTime numbers them. */
export const IMPLICIT = 0;
export const UTF_8 = 1;
export const SIGNED = 21;
const [UTF_16, UNSIGNED, FLOAT_32, FLOAT_64] = [2, 22, 23, 24];
export const IMAGE_TYPES: Readonly<Record<number, string>> = {
  12: 'image/gif',
  13: 'image/jpeg',
  14: 'image/png',
  27: 'image/bmp',
};
export const FRONT_COVER = 3;

/** One value of an item in an ilst box. */
export interface ItunesItem {
  readonly type: string;
  /** The name of a free-form item, or the key of an mdta item. */
  readonly name: string | undefined;
  readonly dataType: number;
  readonly value: Uint8Array;
}

const number = (bytes: Uint8Array, at: number, size: number) => readUint(bytes, at, size, false) || 0;

function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): string {
  const units = new Uint16Array(bytes.length >> 1).map((_, i) => readUint(bytes, 2 * i, 2, littleEndian));
  return fromCharCodes(units).replace(/^\ufeff|\0.*/gs, '');
}

/** Text in MP4 is UTF-8, unless it starts with the byte-order mark of UTF-16. It may end with a zero. */
export function decodeItunesText(bytes: Uint8Array): string {
  const mark = number(bytes, 0, 2);
  return mark === 0xfeff || mark === 0xfffe ? decodeUtf16(bytes, mark === 0xfffe) : decodeTerminated(bytes);
}

let namesByType: Map<string, string> | undefined;

function nameOfType(type: string): string | undefined {
  namesByType ??= new Map(
    Object.entries(TYPES).flatMap(([name, types]) => types.split(' ').map((each) => [each, name] as const)),
  );
  return namesByType.get(type.charCodeAt(0) === 0xa9 ? `@${type.slice(1)}` : type);
}

function nameOfKey(key: string): string {
  const name = key.replace(/^com\.apple\.quicktime\./, '').toUpperCase();
  return Object.hasOwn(KEYS, name) ? KEYS[name] : commonTagName(name);
}

/** Returns undefined for a value that is neither text nor a number. */
function textOf({ type, name, dataType, value }: ItunesItem): string | undefined {
  const { length } = value;
  if (dataType === UTF_8 || (dataType === IMPLICIT && /^(purl|egid)$/.test(type)))
    return decodeItunesText(value);
  if (dataType === UTF_16) return decodeUtf16(value, false);
  if (dataType === FLOAT_32 && length === 4)
    return String(Number(viewOf(value).getFloat32(0).toPrecision(7)));
  if (dataType === FLOAT_64 && length === 8) return String(viewOf(value).getFloat64(0));
  const isInteger =
    dataType === SIGNED || dataType === UNSIGNED || (dataType === IMPLICIT && name === undefined);
  if (!isInteger || length === 0 || length > 8) return undefined;
  const unsigned = value.reduce((sum, byte) => 256n * sum + BigInt(byte), 0n);
  // The genres are those of ID3v1, counted from 1.
  if (type === 'gnre') return genreName(Number(unsigned) - 1);
  // Taggers store a tempo such as 140 in one byte.
  return String(dataType === SIGNED && name !== undefined ? BigInt.asIntN(8 * length, unsigned) : unsigned);
}

function pictureOf({ type, dataType, value }: ItunesItem): Picture | undefined {
  if (value.length === 0 || (type !== 'covr' && !IMAGE_TYPES[dataType])) return undefined;
  const mimeType = sniffImage(value)?.mimeType ?? IMAGE_TYPES[dataType] ?? 'application/octet-stream';
  return { type: FRONT_COVER, mimeType, description: '', data: value.slice() };
}

/** Items that have no common name and are no free-form ones, such as those of Apple's store, are left out. */
export function readItunesItems(items: readonly ItunesItem[]): Metadata {
  const { tags, pictures } = emptyMetadata();
  for (const item of items) {
    const { type, value } = item;
    const picture = pictureOf(item);
    const name = item.name === undefined ? nameOfType(type) : nameOfKey(item.name);
    const text = picture ? undefined : textOf(item);
    if (picture) pictures.push(picture);
    else if (Object.hasOwn(PAIRS, type))
      for (const [i, each] of PAIRS[type].entries()) {
        if (number(value, 2 + 2 * i, 2) > 0) tags.push([each, String(number(value, 2 + 2 * i, 2))]);
      }
    else if (text && isTagName(name) && !FILE_FACTS.test(name)) tags.push([name, text]);
  }
  // Some taggers write a tag in each of its spellings.
  return { tags: [...new Map(tags.map((tag) => [tag.join('='), tag])).values()], pictures };
}

/** Reads the boxes of a udta box that are tags. Of a text in several languages, the first is taken. */
export function readUserData(boxes: readonly { type: string; body: Uint8Array }[]): TagList {
  return boxes.flatMap(({ type, body }): TagList => {
    if (type === 'yrrc' && number(body, 4, 2) > 0) return [['DATE', String(number(body, 4, 2))]];
    const name = nameOfType(type);
    if (!name) return [];
    // QuickTime has a size and a language before the text. 3GP has a version, flags and a language.
    const isQuickTime = type.charCodeAt(0) === 0xa9;
    const text = decodeItunesText(isQuickTime ? body.subarray(4, 4 + number(body, 0, 2)) : body.subarray(6));
    // The name of an album may be followed by the number of the track.
    const track = type === 'albm' && body.at(-2) === 0 ? body.at(-1) : undefined;
    return [
      ...(text ? [[name, text] as const] : []),
      ...(track ? [['TRACKNUMBER', String(track)] as const] : []),
    ];
  });
}
