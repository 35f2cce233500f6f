import { CodecError, wrongArgument } from '../../bindings/error.js';
import type { TagList } from '../core/metadata.js';

/** Names are those of Vorbis comments, in capitals: TITLE, ARTIST. A name that repeats has an array. */
export type Tags = Record<string, string | string[]>;

export const MAX_TAGS = 65536;
/** The most bytes that a file's tags may take, pictures included. */
export const MAX_TAG_BYTES = 2 ** 26;

/** Refuses to write more than the readers take. `otherBytes` are what else counts towards their limit. */
export function checkTagSize(bytes: number, count: number, otherBytes = 0): void {
  if (bytes + otherBytes <= MAX_TAG_BYTES && count <= MAX_TAGS) return;
  throw new CodecError(
    'limit',
    `Tags and pictures may take ${MAX_TAG_BYTES} bytes in ${MAX_TAGS} tags, but these take ${bytes} in ${count}.`,
  );
}

export function toTags(list: TagList): Tags {
  const values = new Map<string, string[]>();
  for (const [name, value] of list) {
    const key = name.toUpperCase();
    if (!values.get(key)?.push(value)) values.set(key, [value]);
  }
  return Object.fromEntries(Array.from(values, ([name, all]) => [name, all.length === 1 ? all[0] : all]));
}

export function isTagName(name: unknown): name is string {
  return typeof name === 'string' && /^[ -<>-~]+$/.test(name);
}

export function checkTagName(name: unknown): string {
  if (isTagName(name)) return name;
  throw wrongArgument('A tag name', 'ASCII text without "=", such as TITLE', name);
}

/** Checks what a user gave. Numbers, such as that of a track, become text. */
export function toTagList(tags: unknown): TagList {
  if (Object.prototype.toString.call(tags) !== '[object Object]') {
    throw wrongArgument('tags', "an object, such as { TITLE: 'x' }", tags);
  }
  return Object.entries(tags as object).flatMap(([name, values]) =>
    [values ?? []].flat().map((value: unknown) => {
      if (typeof value === 'string' || typeof value === 'number')
        return [checkTagName(name), String(value)] as const;
      throw wrongArgument(`The tag ${checkTagName(name)}`, 'a string or an array of strings', value);
    }),
  );
}
