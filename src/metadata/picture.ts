// Cover art: what kind of image it is, and the checks of what users give.

import { checkInteger } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { isBytes } from '../../bindings/typed-arrays.js';
import { escaped, hasText, readUint } from '../core/bytes.js';
import type { Picture } from '../core/metadata.js';

/** Only `data` is needed: the front cover is the default, and JPEG, PNG and GIF are recognised. */
export type PictureInput = Pick<Picture, 'data'> & Partial<Picture>;

type Image = Required<Pick<Picture, 'mimeType' | 'width' | 'height' | 'depth' | 'colors'>>;

function sniffJpeg(data: Uint8Array): Image {
  let at = 2;
  // The markers from 0xc0 to 0xcf start a frame, except for three that are tables.
  while (at + 9 < data.length && (data[at + 1] >> 4 !== 12 || [0xc4, 0xc8, 0xcc].includes(data[at + 1]))) {
    at += data[at + 1] === 0xff ? 1 : 2 + readUint(data, at + 2, 2, false);
  }
  const field = (offset: number, size: number) => readUint(data, at + offset, size, false) || 0;
  return {
    mimeType: 'image/jpeg',
    width: field(7, 2),
    height: field(5, 2),
    depth: field(4, 1) * field(9, 1),
    colors: 0,
  };
}

function sniffPng(data: Uint8Array): Image {
  const field = (at: number) => readUint(data, at, 4, false) || 0;
  let at = 8;
  while (at < data.length && !hasText(data, at + 4, 'PLTE')) at += 12 + field(at);
  const indexed = data[25] === 3;
  const depth = indexed ? 24 : data[24] * [1, 0, 3, 0, 2, 0, 4][data[25]] || 0;
  return {
    mimeType: 'image/png',
    width: field(16),
    height: field(20),
    depth,
    colors: indexed ? Math.floor(field(at) / 3) : 0,
  };
}

export function sniffImage(data: Uint8Array): Image | undefined {
  if (hasText(data, 0, escaped('%ff%d8%ff'))) return sniffJpeg(data);
  if (hasText(data, 0, escaped('%89PNG%0d%0a%1a%0a'))) return sniffPng(data);
  if (!hasText(data, 0, 'GIF8') || data.length < 14) return undefined;
  return {
    mimeType: 'image/gif',
    width: readUint(data, 6, 2, true),
    height: readUint(data, 8, 2, true),
    depth: 24,
    colors: 2 << (data[10] & 7),
  };
}

/** What a picture of type 1 has to be. */
export function isIcon({ mimeType, width, height }: Picture): boolean {
  return mimeType === '-->' || (mimeType === 'image/png' && width === 32 && height === 32);
}

export function checkPictures(pictures: unknown): Picture[] {
  if (!Array.isArray(pictures))
    throw wrongArgument('pictures', 'an array of { data, type, description }', pictures);
  return pictures.map((picture: PictureInput | undefined) => {
    if (!isBytes(picture?.data)) throw wrongArgument("A picture's data", 'a Uint8Array', picture?.data);
    const { data, type = 3, description = '' } = picture;
    const image = sniffImage(data);
    const mimeType = picture.mimeType || (image?.mimeType ?? picture.mimeType);
    if (typeof mimeType !== 'string')
      throw wrongArgument("A picture's mimeType", 'given, unless it is JPEG, PNG or GIF', mimeType);
    if (typeof description !== 'string')
      throw wrongArgument("A picture's description", 'a string', description);
    return {
      ...picture,
      ...image,
      mimeType,
      description,
      type: checkInteger("A picture's type", type, 0, 2 ** 32 - 1),
    };
  });
}
