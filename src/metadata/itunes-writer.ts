// Spells tags and pictures as the items of iTunes, which itunes.ts reads.

import { escaped, packBigEndian } from '../core/bytes.js';
import type { Picture } from '../core/metadata.js';
import { encodeText } from '../core/text.js';
import { freeFormName } from './free-form-names.js';
import {
  FRONT_COVER,
  IMAGE_TYPES,
  IMPLICIT,
  type ItunesItem,
  PAIRS,
  SIGNED,
  TYPES,
  UTF_8,
} from './itunes.js';

/** An item of an ilst box with all its values. Only a free-form item has a name. */
export interface ItunesValues {
  readonly type: string;
  readonly name?: string;
  readonly values: readonly Pick<ItunesItem, 'dataType' | 'value'>[];
}

/** The sizes of the items that hold an integer. */
const INTEGER_BYTES: Readonly<Record<string, number>> = {
  BPM: 2,
  COMPILATION: 1,
  GAPLESS: 1,
  MOVEMENT: 2,
  MOVEMENTTOTAL: 2,
  SHOWMOVEMENT: 1,
  SEASON: 4,
  EPISODE: 4,
  PODCAST: 1,
  ITUNESMEDIATYPE: 1,
  ITUNESADVISORY: 1,
};
/** These have a type only in the user data of QuickTime or 3GP. */
const NOT_OF_ITUNES = /^(AUTHOR|LOCATION|MAKE|MODEL)$/;

function textValues(texts: readonly string[]): ItunesValues['values'] {
  return texts.map((text) => ({ dataType: UTF_8, value: encodeText(text.replaceAll('\0', ' ')) }));
}

function freeFormItem(name: string, texts: readonly string[]): ItunesValues {
  return { type: '----', name, values: textValues(texts) };
}

/** A value that does not fit the item of its tag, such as a tempo of 120.5, is kept in a free-form item. */
function tagItem(name: string, texts: readonly string[]): ItunesValues {
  if (!Object.hasOwn(TYPES, name) || NOT_OF_ITUNES.test(name)) return freeFormItem(freeFormName(name), texts);
  const type = TYPES[name].slice(0, 4).replace('@', escaped('%a9'));
  const size = INTEGER_BYTES[name];
  if (!size) return { type, values: textValues(texts) };
  const fits = /^\d+$/.test(texts.join()) && Number(texts[0]) < 2 ** (8 * size - 1);
  if (!fits) return freeFormItem(name, texts);
  return { type, values: [{ dataType: SIGNED, value: packBigEndian([size, Number(texts[0])]) }] };
}

/** Takes a number and its total out of the tags, if they fit their item. The number may be given as "3/12". */
function takePair(tags: Map<string, readonly string[]>, type: string): ItunesValues[] {
  const names = PAIRS[type];
  const text = names.flatMap((name) => tags.get(name)?.join() ?? []).join('/');
  const [, number, total = 0] = (tags.has(names[0]) && /^0*([1-9]\d{0,3})(?:\/(\d{1,4}))?$/.exec(text)) || [];
  if (number === undefined) return [];
  for (const name of names) tags.delete(name);
  const value = packBigEndian([4, Number(number)], [2, Number(total)], [type === 'trkn' ? 2 : 0, 0]);
  return [{ type, values: [{ dataType: IMPLICIT, value }] }];
}

/** An item says neither what a picture shows nor its description. Players show the first, so the front cover leads. */
function coverItem(pictures: readonly Picture[]): ItunesValues {
  const values = [...pictures]
    .sort((a, b) => Number(b.type === FRONT_COVER) - Number(a.type === FRONT_COVER))
    .map(({ mimeType, data }) => {
      const usual = mimeType.toLowerCase().replace('jpg', 'jpeg');
      const known = Object.entries(IMAGE_TYPES).find(([, each]) => each === usual);
      return { dataType: known ? Number(known[0]) : IMPLICIT, value: data };
    });
  return { type: 'covr', values };
}

/** `tags` has the values of each tag under its common name. */
export function toItunesItems(
  tags: ReadonlyMap<string, readonly string[]>,
  pictures: readonly Picture[],
): ItunesValues[] {
  const rest = new Map(tags);
  const pairs = Object.keys(PAIRS).flatMap((type) => takePair(rest, type));
  const texts = Array.from(rest, ([name, values]) => tagItem(name, values));
  return [...texts, ...pairs, ...(pictures.length > 0 ? [coverItem(pictures)] : [])];
}

/** Returns the iTunSMPB item, by which iTunes and iPods play AAC without gaps. */
export function gaplessItem({
  delay,
  padding,
  length,
}: Record<'delay' | 'padding' | 'length', number>): ItunesValues {
  const hex = (value: number, digits = 8) => ` ${value.toString(16).toUpperCase().padStart(digits, '0')}`;
  return freeFormItem('iTunSMPB', [hex(0) + hex(delay) + hex(padding) + hex(length, 16) + hex(0).repeat(8)]);
}
