// ID3v2 tags, versions 2 to 4, which WAV and AIFF files carry in a chunk and others before their start.

import { ascii, readUint } from '../core/bytes.js';
import type { Metadata, Picture } from '../core/metadata.js';
import { decodeText, fromCharCodes } from '../core/text.js';
import { id3Length, safeSize } from './id3-header.js';
import { emptyMetadata } from './metadata.js';
import { isTagName, MAX_TAGS } from './tags.js';

/** The frames of each tag, the newest version's first. */
export const TEXT_FRAMES: Readonly<Record<string, string>> = {
  TITLE: 'TIT2 TT2',
  ARTIST: 'TPE1 TP1',
  ALBUM: 'TALB TAL',
  ALBUMARTIST: 'TPE2 TP2',
  COMPOSER: 'TCOM TCM',
  DATE: 'TDRC TYER TYE',
  GENRE: 'TCON TCO',
  TRACKNUMBER: 'TRCK TRK',
  DISCNUMBER: 'TPOS TPA',
  COPYRIGHT: 'TCOP TCR',
  ORGANIZATION: 'TPUB TPB',
  ISRC: 'TSRC TRC',
  BPM: 'TBPM TBP',
  ENCODER: 'TSSE TSS',
};

function withoutStuffing(bytes: Uint8Array): Uint8Array {
  return bytes.filter((byte, i) => byte !== 0 || bytes[i - 1] !== 0xff);
}

/** The text up to the next terminator, and the bytes after it. Encodings 1 and 2 are UTF-16. */
function takeText(bytes: Uint8Array, encoding: number): [string, Uint8Array] {
  const width = encoding === 1 || encoding === 2 ? 2 : 1;
  let end = 0;
  while (end + width <= bytes.length && (bytes[end] | bytes[end + width - 1]) !== 0) end += width;
  const rest = bytes.subarray(end + width);
  if (width === 1) return [decodeText(bytes.subarray(0, end)), rest];
  const littleEndian = encoding === 1 && bytes[0] !== 0xfe;
  const units = new Uint16Array(end / 2).map((_, i) => readUint(bytes, 2 * i, 2, littleEndian));
  return [fromCharCodes(units).replace(/^\ufeff/, ''), rest];
}

function allTexts(bytes: Uint8Array, encoding: number): string[] {
  const texts: string[] = [];
  for (let rest = bytes; rest.length > 0 && texts.length < 256; ) {
    [texts[texts.length], rest] = takeText(rest, encoding);
  }
  return texts;
}

function readPicture(id: string, body: Uint8Array, encoding: number): Picture {
  const [mimeType, rest] =
    id === 'PIC'
      ? [ascii(body, 0, 3) === 'PNG' ? 'image/png' : 'image/jpeg', body.subarray(3)]
      : takeText(body, 0);
  const [description, data] = takeText(rest.subarray(1), encoding);
  return { type: rest[0] ?? 0, mimeType, description, data: data.slice() };
}

function addFrame(metadata: Metadata, id: string, frame: Uint8Array): void {
  const [encoding] = frame;
  const body = frame.subarray(1);
  let name = Object.keys(TEXT_FRAMES).find((key) => TEXT_FRAMES[key].split(' ').includes(id));
  let values: string[] = [];
  if (name) values = allTexts(body, encoding);
  else if (id === 'APIC' || id === 'PIC') metadata.pictures.push(readPicture(id, body, encoding));
  else if (id === 'TXXX' || id === 'TXX') [name, ...values] = allTexts(body, encoding);
  else if (id === 'COMM' || id === 'COM') {
    const [description, ...texts] = allTexts(body.subarray(3), encoding);
    [name, values] = [description || 'COMMENT', texts];
  }
  if (!isTagName(name)) return;
  for (const value of values) if (value) metadata.tags.push([name.toUpperCase(), value]);
}

/** Gives what can be read. Compressed and encrypted frames are passed over. */
export function readId3(tag: Uint8Array): Metadata {
  const metadata = emptyMetadata();
  const version = tag[3];
  if (id3Length(tag) === 0 || version < 2 || version > 4) return metadata;
  const stuffed = (tag[5] & 0x80) !== 0;
  let bytes = tag.subarray(10, 10 + safeSize(tag, 6));
  if (stuffed && version < 4) bytes = withoutStuffing(bytes);
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  const sizeAt = (at: number) => (version === 4 ? safeSize(bytes, at) : readUint(bytes, at, idBytes, false));
  let at = tag[5] & 0x40 ? sizeAt(0) + (version === 4 ? 0 : 4) : 0;
  for (let count = 0; at + headerBytes < bytes.length && bytes[at] !== 0 && count < MAX_TAGS; count++) {
    const id = ascii(bytes, at, idBytes);
    const flags = version === 2 ? 0 : bytes[at + 9];
    const end = at + headerBytes + sizeAt(at + idBytes);
    let frame = bytes.subarray(at + headerBytes, end);
    at = end;
    if (flags & (version === 4 ? 0x4c : 0xe0) || metadata.tags.length >= MAX_TAGS) continue;
    if (version === 4 && (stuffed || flags & 2)) frame = withoutStuffing(frame);
    addFrame(metadata, id, version === 4 && flags & 1 ? frame.subarray(4) : frame);
  }
  return metadata;
}
