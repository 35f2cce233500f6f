// The comment functions of opusenc.h.

import { holdsBytes, inRange } from '../../../bindings/c-values.js';
import { pictureComment } from '../../metadata/comments.js';
import { isIcon, sniffImage } from '../../metadata/picture.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';
import { OPE_ALLOC_FAIL, OPE_BAD_ARG, OPE_INVALID_ICON, OPE_INVALID_PICTURE, OPE_OK } from './constants.js';

export interface OggOpusComments {
  readonly kind: 'comments';
}

class CommentList implements OggOpusComments {
  readonly kind = 'comments';
  list: string[] = [];
  /** A file holds only one picture each of types 1 and 2. */
  icons: number[] = [];
}

/** @internal A copy, or undefined for what is no list of comments. */
export function listOf(comments: unknown): string[] | undefined {
  return comments instanceof CommentList ? [...comments.list] : undefined;
}

export function ope_comments_create(): OggOpusComments {
  return new CommentList();
}

export function ope_comments_copy(comments: OggOpusComments | null): OggOpusComments | null {
  return comments instanceof CommentList
    ? Object.assign(new CommentList(), { list: [...comments.list], icons: [...comments.icons] })
    : null;
}

export function ope_comments_destroy(comments: OggOpusComments | null): void {
  if (comments instanceof CommentList) comments.list = [];
}

export function ope_comments_add_string(comments: OggOpusComments | null, tag_and_val: string): number {
  if (!(comments instanceof CommentList) || typeof tag_and_val !== 'string' || !tag_and_val.includes('='))
    return OPE_BAD_ARG;
  comments.list.push(tag_and_val);
  return OPE_OK;
}

export function ope_comments_add(comments: OggOpusComments | null, tag: string, val: string): number {
  if (typeof tag !== 'string' || typeof val !== 'string' || tag.includes('=')) return OPE_BAD_ARG;
  return ope_comments_add_string(comments, `${tag}=${val}`);
}

/** A negative `picture_type` means the front cover. */
export function ope_comments_add_picture_from_memory(
  comments: OggOpusComments | null,
  ptr: Uint8Array,
  size: number,
  picture_type: number,
  description?: string | null,
): number {
  if (!(comments instanceof CommentList) || !holdsBytes(ptr, size)) return OPE_BAD_ARG;
  if (size > MAX_TAG_BYTES) return OPE_ALLOC_FAIL;
  const type = picture_type < 0 ? 3 : picture_type;
  const data = ptr.subarray(0, size);
  const image = sniffImage(data);
  if (!image || !inRange(type, 0, 20) || comments.icons.includes(type)) return OPE_INVALID_PICTURE;
  const picture = { ...image, type, description: String(description ?? ''), data };
  if (type === 1 && !isIcon(picture)) return OPE_INVALID_ICON;
  if (type === 1 || type === 2) comments.icons.push(type);
  comments.list.push(pictureComment(picture));
  return OPE_OK;
}
