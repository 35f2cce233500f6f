// Vorbis comments, which are the tags of Opus and FLAC too.

import { CodecError } from '../../bindings/error.js';
import { type Bytes, concat, pack, readUint } from './bytes.js';
import type { Metadata } from './metadata.js';
import { pictureFromText, pictureToText } from './picture.js';
import { isTagName, MAX_TAG_BYTES, MAX_TAGS } from './tags.js';
import { decodeText, encodeText } from './text.js';

export const PICTURE_TAG = 'METADATA_BLOCK_PICTURE';

export function isPicture(comment: string): boolean {
  return comment.slice(0, PICTURE_TAG.length + 1).toUpperCase() === `${PICTURE_TAG}=`;
}

export interface Comments {
  readonly vendor: string;
  /** Each is NAME=value. */
  readonly comments: readonly string[];
  /** What follows them. It is kept only if its first bit says so, and is padding otherwise. */
  readonly suffix?: Uint8Array;
}

/** Gives what can be read. `whole` says whether that was all. */
export function readComments(bytes: Uint8Array): Comments & { readonly whole: boolean } {
  let at = 0;
  function text(): string | undefined {
    const end = at + 4 + readUint(bytes, at, 4, true);
    if (!(end <= bytes.length)) return undefined;
    const start = at + 4;
    at = end;
    return decodeText(bytes.subarray(start, end));
  }
  const vendor = text();
  const count = vendor === undefined ? Number.NaN : readUint(bytes, at, 4, true);
  const comments: string[] = [];
  at += 4;
  for (let comment = count > 0 ? text() : undefined; comment !== undefined; ) {
    comment = comments.push(comment) < Math.min(count, MAX_TAGS) ? text() : undefined;
  }
  const whole = comments.length === count;
  return {
    vendor: vendor ?? '',
    comments,
    suffix: whole && bytes[at] & 1 ? bytes.slice(at) : undefined,
    whole,
  };
}

export function writeComments({ vendor, comments, suffix }: Comments, padding = 0): Bytes {
  const sized = (text: string) => {
    const bytes = encodeText(text);
    return [pack([4, bytes.length]), bytes];
  };
  const block = concat([
    ...sized(vendor),
    pack([4, comments.length]),
    ...comments.flatMap(sized),
    suffix ?? new Uint8Array(padding),
  ]);
  if (block.length <= MAX_TAG_BYTES && comments.length <= MAX_TAGS) return block;
  throw new CodecError(
    'limit',
    `Tags and pictures may take ${MAX_TAG_BYTES} bytes in ${MAX_TAGS} tags, but these take ${block.length} in ${comments.length}.`,
  );
}

export function toMetadata({ vendor, comments }: Comments): Metadata {
  const metadata: Metadata = { vendor, tags: [], pictures: [] };
  for (const comment of comments) {
    const name = comment.slice(0, Math.max(comment.indexOf('='), 0));
    const value = comment.slice(name.length + 1);
    const picture = isPicture(comment) ? pictureFromText(value) : undefined;
    if (picture) metadata.pictures.push(picture);
    else if (isTagName(name)) metadata.tags.push([name, value]);
  }
  return metadata;
}

export function toComments({ tags, pictures }: Metadata): string[] {
  return [
    ...tags.map(([name, value]) => `${name}=${value}`),
    ...pictures.map((picture) => `${PICTURE_TAG}=${pictureToText(picture)}`),
  ];
}
