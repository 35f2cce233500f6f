// Cover art, in FLAC's picture block (RFC 9639, section 8.8), which Ogg comments carry as base64.

import { BASE64, fromBase64 } from '../../bindings/base64.js';
import { checkInteger } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { isBytes } from '../../bindings/typed-arrays.js';
import { type Bytes, concat, escaped, hasText, pack, readUint, totalLength } from '../core/bytes.js';
import type { Picture } from '../core/metadata.js';
import { decodeText, encodeText, fromCharCodes } from '../core/text.js';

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

/** Unless it `copies`, the picture keeps the block's buffer. */
export function readPictureBlock(block: Uint8Array, copies = true): Picture | undefined {
  let at = 0;
  const take = (length: number) => {
    at += length;
    return block.subarray(at - length, at);
  };
  const number = () => readUint(take(4), 0, 4, false);
  const [type, mimeType, description] = [number(), decodeText(take(number())), decodeText(take(number()))];
  const [width, height, depth, colors, data] = [number(), number(), number(), number(), take(number())];
  return at <= block.length
    ? {
        type,
        mimeType,
        description,
        data: copies || data.length < 2 ** 20 ? data.slice() : data,
        width,
        height,
        depth,
        colors,
      }
    : undefined;
}

/** The parts of a picture block, which are the fields and then the image. */
function blockParts({
  type,
  mimeType,
  description,
  data,
  width = 0,
  height = 0,
  depth = 0,
  colors = 0,
}: Picture): Uint8Array[] {
  const number = (value: number) => pack([4, value]).reverse();
  const sized = (bytes: Uint8Array) => [number(bytes.length), bytes];
  const fields = [number(type), ...sized(encodeText(mimeType)), ...sized(encodeText(description))];
  return [concat([...fields, ...[width, height, depth, colors, data.length].map(number)]), data];
}

export function writePictureBlock(picture: Picture): Bytes {
  return concat(blockParts(picture));
}

/** Base64 goes through strings in pieces of this size, as a string of a large picture takes several times its size. */
const PIECE_DIGITS = 1 << 13;
const PADDING = 0x3d;

export function pictureFromBase64(text: Uint8Array): Picture | undefined {
  const digits = text.subarray(
    0,
    text.length - Number(text.at(-1) === PADDING) - Number(text.at(-2) === PADDING),
  );
  const block = new Uint8Array(3 * Math.ceil(digits.length / 4));
  for (let at = 0; at < digits.length; at += PIECE_DIGITS) {
    const piece = fromCharCodes(digits.subarray(at, at + PIECE_DIGITS));
    if (/[^A-Za-z0-9+/]/.test(piece)) return undefined;
    block.set(fromBase64(piece.padEnd(4 * Math.ceil(piece.length / 4), '=')), (3 * at) / 4);
  }
  return readPictureBlock(block.subarray(0, Math.floor((3 * digits.length) / 4)), false);
}

export function base64Length(picture: Picture): number {
  return 4 * Math.ceil(totalLength(blockParts(picture)) / 3);
}

/** Fills `target`, which has the picture's `base64Length`. */
export function writeBase64(picture: Picture, target: Uint8Array): void {
  // The block is laid into the end of the target, and stays ahead of the digits that replace it.
  const [fields, data] = blockParts(picture);
  const start = target.length - fields.length - data.length;
  target.set(fields, start);
  target.set(data, start + fields.length);
  const alphabet = encodeText(BASE64);
  for (let from = start, to = 0; to < target.length; from += 3) {
    const word = (target[from] << 16) | (target[from + 1] << 8) | target[from + 2];
    const count = target.length - from;
    target[to++] = alphabet[word >> 18];
    target[to++] = alphabet[(word >> 12) & 63];
    target[to++] = count > 1 ? alphabet[(word >> 6) & 63] : PADDING;
    target[to++] = count > 2 ? alphabet[word & 63] : PADDING;
  }
}

export function pictureFromText(text: string): Picture | undefined {
  return pictureFromBase64(encodeText(text));
}

export function pictureToText(picture: Picture): string {
  const digits = new Uint8Array(base64Length(picture));
  writeBase64(picture, digits);
  return fromCharCodes(digits);
}
