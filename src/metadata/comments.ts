// Vorbis comments, which are the tags of Opus and FLAC too.

import { isBytes } from '../../bindings/typed-arrays.js';
import { type Bytes, pack, readUint, viewOf } from '../core/bytes.js';
import type { Metadata, Picture } from '../core/metadata.js';
import { decodeText, encodeText } from '../core/text.js';
import { withChapterComments } from './chapter-editing.js';
import { base64Length, pictureFromBase64, pictureToText, writeBase64 } from './picture-block.js';
import { checkTagSize, isTagName, MAX_TAGS } from './tags.js';

export const PICTURE_TAG = 'METADATA_BLOCK_PICTURE';

export function isPicture(comment: string): boolean {
  return comment.slice(0, PICTURE_TAG.length + 1).toUpperCase() === `${PICTURE_TAG}=`;
}

/** The comments of a file. */
export interface Comments {
  readonly vendor: string;
  /** Each is the bytes of NAME=value. */
  readonly comments: readonly Uint8Array[];
  /** What follows them. It is kept only if its first bit says so, and is padding otherwise. */
  readonly suffix?: Uint8Array;
}

/** Comments to write. Each is NAME=value as text or as bytes, or a picture. */
export interface CommentsInput extends Omit<Comments, 'comments'> {
  readonly comments: readonly (string | Uint8Array | Picture)[];
}

/** Gives what can be read. `whole` says whether that was all. */
export function readComments(bytes: Uint8Array): Comments & { readonly whole: boolean } {
  let at = 0;
  function field(): Uint8Array | undefined {
    const end = at + 4 + readUint(bytes, at, 4, true);
    if (!(end <= bytes.length)) return undefined;
    const start = at + 4;
    at = end;
    return bytes.subarray(start, end);
  }
  const vendor = field();
  const count = vendor === undefined ? Number.NaN : readUint(bytes, at, 4, true);
  const comments: Uint8Array[] = [];
  at += 4;
  for (let comment = count > 0 ? field() : undefined; comment !== undefined; ) {
    comment = comments.push(comment) < Math.min(count, MAX_TAGS) ? field() : undefined;
  }
  const whole = comments.length === count;
  return {
    vendor: vendor ? decodeText(vendor) : '',
    comments,
    suffix: whole && bytes[at] & 1 ? bytes.slice(at) : undefined,
    whole,
  };
}

/** `signature` is put before the comments, which saves a copy of large pictures. */
export function writeComments(
  { vendor, comments, suffix }: CommentsInput,
  padding = 0,
  signature = '',
): Bytes {
  const start = pack(signature, [4, encodeText(vendor).length], encodeText(vendor), [4, comments.length]);
  const fields = comments.map((comment) => (typeof comment === 'string' ? encodeText(comment) : comment));
  const prefix = encodeText(`${PICTURE_TAG}=`);
  const sizes = fields.map((field) => (isBytes(field) ? field.length : prefix.length + base64Length(field)));
  const size = sizes.reduce(
    (sum, each) => sum + 4 + each,
    start.length - signature.length + (suffix?.length ?? padding),
  );
  checkTagSize(size, comments.length);
  const block = new Uint8Array(signature.length + size);
  block.set(start);
  let at = start.length;
  for (const [i, field] of fields.entries()) {
    viewOf(block).setUint32(at, sizes[i], true);
    block.set(isBytes(field) ? field : prefix, at + 4);
    if (!isBytes(field)) writeBase64(field, block.subarray(at + 4 + prefix.length, at + 4 + sizes[i]));
    at += 4 + sizes[i];
  }
  block.set(suffix ?? [], at);
  return block;
}

/** The name of a comment, which is empty if it has no "=". */
export function nameOfComment(comment: Uint8Array): string {
  return decodeText(comment.subarray(0, Math.max(comment.indexOf(0x3d), 0)));
}

export function toMetadata({ vendor, comments }: Comments): Metadata {
  const metadata: Metadata = { vendor, tags: [], pictures: [] };
  for (const comment of comments) {
    const name = nameOfComment(comment);
    const value = comment.subarray(name.length + 1);
    const picture = isPicture(`${name}=`) ? pictureFromBase64(value) : undefined;
    if (picture) metadata.pictures.push(picture);
    else if (isTagName(name)) metadata.tags.push([name, decodeText(value)]);
  }
  return metadata;
}

export function toComments(metadata: Metadata): (string | Picture)[] {
  return [...withChapterComments(metadata).map(([name, value]) => `${name}=${value}`), ...metadata.pictures];
}

/** A picture as the text of a comment, for the programs that keep all comments as text. */
export function pictureComment(picture: Picture): string {
  return `${PICTURE_TAG}=${pictureToText(picture)}`;
}
