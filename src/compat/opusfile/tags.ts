// The OpusTags and picture functions of opusfile.h.

import { holdsBytes, type IntPointer, report } from '../../../bindings/c-values.js';
import { hasText } from '../../core/bytes.js';
import { decodeText, encodeText } from '../../core/text.js';
import { isPicture, readComments } from '../../metadata/comments.js';
import { parseGain } from '../../metadata/gain-tags.js';
import { isIcon, sniffImage } from '../../metadata/picture.js';
import { pictureFromText } from '../../metadata/picture-block.js';
import type { CommentTexts } from '../ogg-file.js';
import * as op from './constants.js';

export interface OpusTags {
  user_comments: string[];
  /** In bytes of UTF-8. */
  comment_lengths: number[];
  comments: number;
  vendor: string | null;
  /** @internal */
  suffix?: Uint8Array;
}

export interface OpusPictureTag {
  type: number;
  mime_type: string | null;
  description: string | null;
  width: number;
  height: number;
  depth: number;
  colors: number;
  data_length: number;
  data: Uint8Array | null;
  format: number;
}

/** @internal */
export function toOpusTags({
  vendor,
  comments,
  suffix,
}: Omit<CommentTexts, 'vendor'> & { vendor: string | null }): OpusTags {
  return {
    user_comments: [...comments],
    comment_lengths: comments.map((comment) => encodeText(comment).length),
    comments: comments.length,
    vendor,
    suffix,
  };
}

function isTags(tags: Partial<OpusTags> | null): tags is OpusTags {
  return Array.isArray(tags?.user_comments) && Array.isArray(tags.comment_lengths);
}

/** Makes empty tags of any object. */
export function opus_tags_init(tags: Partial<OpusTags>): void {
  Object.assign(tags ?? {}, toOpusTags({ vendor: null, comments: [] }));
}

export function opus_tags_clear(tags: OpusTags): void {
  opus_tags_init(tags);
}

export function opus_tags_parse(tags: Partial<OpusTags> | null, data: Uint8Array, len: number): number {
  if (!holdsBytes(data, len)) return op.OP_EFAULT;
  if (!hasText(data.subarray(0, len), 0, 'OpusTags')) return op.OP_ENOTFORMAT;
  const comments = readComments(data.subarray(8, len));
  if (!comments.whole) return op.OP_EBADHEADER;
  Object.assign(
    tags ?? {},
    toOpusTags({ ...comments, comments: comments.comments.map((comment) => decodeText(comment)) }),
  );
  return 0;
}

export function opus_tags_copy(dst: Partial<OpusTags>, src: OpusTags): number {
  if (!dst || !isTags(src)) return op.OP_EFAULT;
  Object.assign(dst, toOpusTags({ ...src, comments: src.user_comments }));
  return 0;
}

export function opus_tags_add_comment(tags: OpusTags, comment: string): number {
  if (!isTags(tags) || typeof comment !== 'string') return op.OP_EFAULT;
  tags.comments = tags.user_comments.push(comment);
  tags.comment_lengths.push(encodeText(comment).length);
  return 0;
}

export function opus_tags_add(tags: OpusTags, tag: string, value: string): number {
  return typeof tag === 'string' && typeof value === 'string'
    ? opus_tags_add_comment(tags, `${tag}=${value}`)
    : op.OP_EFAULT;
}

export function opus_tags_set_binary_suffix(tags: OpusTags, data: Uint8Array | null, len: number): number {
  if (!isTags(tags) || (len !== 0 && !(holdsBytes(data, len) && data[0] & 1))) return op.OP_EINVAL;
  tags.suffix = len > 0 && data ? new Uint8Array(data.subarray(0, len)) : undefined;
  return 0;
}

export function opus_tags_get_binary_suffix(tags: OpusTags, len?: IntPointer | null): Uint8Array | null {
  report(len, tags?.suffix?.length ?? 0);
  return tags?.suffix ?? null;
}

export function opus_tagncompare(tag_name: string, tag_len: number, comment: string): number {
  const capitals = (text: string) =>
    String(text)
      .slice(0, tag_len)
      .replace(/[a-z]/g, (letter) => letter.toUpperCase());
  const [name, start] = [`${capitals(tag_name)}=`, capitals(comment) + String(comment).charAt(tag_len)];
  return name === start ? 0 : name < start ? -1 : 1;
}

export function opus_tagcompare(tag_name: string, comment: string): number {
  return opus_tagncompare(tag_name, String(tag_name).length, comment);
}

function valuesOf(tags: OpusTags, tag: string): string[] {
  const found =
    isTags(tags) && typeof tag === 'string'
      ? tags.user_comments.filter((comment) => opus_tagcompare(tag, comment) === 0)
      : [];
  return found.map((comment) => comment.slice(tag.length + 1));
}

export function opus_tags_query(tags: OpusTags, tag: string, count: number): string | null {
  return valuesOf(tags, tag)[count] ?? null;
}

export function opus_tags_query_count(tags: OpusTags, tag: string): number {
  return valuesOf(tags, tag).length;
}

function getGain(tags: OpusTags, tag: string, gain_q8: IntPointer): number {
  const [gain] = valuesOf(tags, tag).flatMap((value) => parseGain(value) ?? []);
  if (gain === undefined) return op.OP_FALSE;
  report(gain_q8, gain);
  return 0;
}

export function opus_tags_get_album_gain(tags: OpusTags, gain_q8: IntPointer): number {
  return getGain(tags, 'R128_ALBUM_GAIN', gain_q8);
}

export function opus_tags_get_track_gain(tags: OpusTags, gain_q8: IntPointer): number {
  return getGain(tags, 'R128_TRACK_GAIN', gain_q8);
}

export function opus_picture_tag_init(pic: Partial<OpusPictureTag>): void {
  const empty: OpusPictureTag = {
    type: 0,
    mime_type: null,
    description: null,
    width: 0,
    height: 0,
    depth: 0,
    colors: 0,
    data_length: 0,
    data: null,
    format: 0,
  };
  Object.assign(pic ?? {}, empty);
}

export function opus_picture_tag_clear(pic: OpusPictureTag): void {
  opus_picture_tag_init(pic);
}

const FORMATS: Readonly<Record<string, number>> = {
  'image/jpeg': op.OP_PIC_FORMAT_JPEG,
  'image/png': op.OP_PIC_FORMAT_PNG,
  'image/gif': op.OP_PIC_FORMAT_GIF,
};

/** `tag` may start with its name. What the image says of its size counts over what the tag says. */
export function opus_picture_tag_parse(pic: Partial<OpusPictureTag>, tag: string): number {
  if (!pic || typeof tag !== 'string') return op.OP_EFAULT;
  const stated = pictureFromText(isPicture(tag) ? tag.slice(tag.indexOf('=') + 1) : tag);
  if (!stated) return op.OP_ENOTFORMAT;
  const sniffed = sniffImage(stated.data);
  const image = ['', 'image/', sniffed?.mimeType].includes(stated.mimeType.toLowerCase())
    ? sniffed
    : undefined;
  const picture = { ...stated, ...(image?.width ? image : undefined) };
  if (picture.type === 1 && !isIcon(picture)) return op.OP_ENOTFORMAT;
  const { type, description, width = 0, height = 0, depth = 0, colors = 0, data } = picture;
  const format =
    stated.mimeType === '-->'
      ? op.OP_PIC_FORMAT_URL
      : image
        ? FORMATS[image.mimeType]
        : op.OP_PIC_FORMAT_UNKNOWN;
  const parsed: OpusPictureTag = {
    type,
    mime_type: stated.mimeType,
    description,
    width,
    height,
    depth,
    colors,
    data_length: data.length,
    data,
    format,
  };
  Object.assign(pic, parsed);
  return 0;
}
