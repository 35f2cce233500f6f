// Cover art, in FLAC's picture block (RFC 9639, section 8.8), which Ogg comments carry as base64.

import { BASE64, fromBase64 } from '../../bindings/base64.js';
import { type Bytes, concat, pack, readUint, totalLength } from '../core/bytes.js';
import type { Picture } from '../core/metadata.js';
import { decodeText, encodeText, fromCharCodes } from '../core/text.js';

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
