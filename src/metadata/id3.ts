// ID3v2 tags, versions 2 to 4, which WAV and AIFF files carry in a chunk, and MP3 and other files before their start.

import { ascii, readUint } from '../core/bytes.js';
import type { Chapter, Metadata, Picture } from '../core/metadata.js';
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
  ENCODEDBY: 'TENC TEN',
  SUBTITLE: 'TIT3 TT3',
  GROUPING: 'TIT1 GRP1 TT1',
  CONDUCTOR: 'TPE3 TP3',
  REMIXER: 'TPE4 TP4',
  LYRICIST: 'TEXT TXT',
  LANGUAGE: 'TLAN TLA',
  KEY: 'TKEY TKE',
  MEDIA: 'TMED TMT',
  MOOD: 'TMOO',
  COMPILATION: 'TCMP TCP',
  DISCSUBTITLE: 'TSST',
  ORIGINALDATE: 'TDOR TORY TOR',
  ORIGINALARTIST: 'TOPE TOA',
  TITLESORT: 'TSOT TST',
  ARTISTSORT: 'TSOP TSP',
  ALBUMSORT: 'TSOA TSA',
  ALBUMARTISTSORT: 'TSO2 TS2',
  COMPOSERSORT: 'TSOC TSC',
  DESCRIPTION: 'TDES TDS',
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

/** A chapter is a name for other frames to refer to, its start and end in milliseconds, two offsets, and frames. */
function readChapter(frame: Uint8Array, version: number): Chapter {
  const [, body] = takeText(frame, 0);
  const [startSeconds, endSeconds] = [0, 4].map((at) => readUint(body, at, 4, false) / 1000);
  const title = readFrames(body.subarray(16), version).find(([id]) => id === 'TIT2')?.[1];
  return { startSeconds, endSeconds, title: title ? takeText(title.subarray(1), title[0])[0] : '' };
}

function addFrame(metadata: Metadata, id: string, frame: Uint8Array): void {
  const [encoding] = frame;
  const body = frame.subarray(1);
  let name = Object.keys(TEXT_FRAMES).find((key) => TEXT_FRAMES[key].split(' ').includes(id));
  let values: string[] = [];
  if (name) values = allTexts(body, encoding);
  else if (id === 'APIC' || id === 'PIC') metadata.pictures.push(readPicture(id, body, encoding));
  else if (id === 'TXXX' || id === 'TXX') [name, ...values] = allTexts(body, encoding);
  else if (/^(COMM?|US?LT)$/.test(id)) {
    const [description, ...texts] = allTexts(body.subarray(3), encoding);
    [name, values] = [id[0] === 'U' ? 'LYRICS' : isTagName(description) ? description : 'COMMENT', texts];
  } else if (id === 'UFID') {
    const [owner, ...texts] = allTexts(frame, 0);
    if (owner === 'http://musicbrainz.org') [name, values] = ['MUSICBRAINZ_TRACKID', texts];
  }
  if (!isTagName(name)) return;
  for (const value of values) if (value) metadata.tags.push([name.toUpperCase(), value]);
}

/** Returns the name and the contents of each frame. Compressed and encrypted frames are passed over. */
function readFrames(
  bytes: Uint8Array,
  version: number,
  isStuffed = false,
): [id: string, frame: Uint8Array][] {
  const frames: [string, Uint8Array][] = [];
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  const isBoundary = (at: number) => at <= bytes.length && /^(\0*|[A-Z\d]{4})$/.test(ascii(bytes, at, 4));
  for (
    let at = 0, count = 0;
    at + headerBytes < bytes.length && bytes[at] !== 0 && count < MAX_TAGS;
    count++
  ) {
    const id = ascii(bytes, at, idBytes);
    const flags = version === 2 ? 0 : bytes[at + 9];
    const start = at + headerBytes;
    const plainEnd = start + readUint(bytes, at + idBytes, idBytes, false);
    const safeEnd = start + safeSize(bytes, at + 4);
    // Old versions of iTunes wrote the sizes of version 3 into tags of version 4.
    at = version === 4 && (isBoundary(safeEnd) || !isBoundary(plainEnd)) ? safeEnd : plainEnd;
    if (flags & (version === 4 ? 0x0c : 0xc0)) continue;
    // A frame may start with the byte of its group, and in version 4 with four bytes of size.
    const extraBytes = version === 4 ? ((flags >> 6) & 1) + 4 * (flags & 1) : (flags >> 5) & 1;
    const frame = bytes.subarray(start, at);
    const isFrameStuffed = version === 4 && (isStuffed || flags & 2);
    frames.push([id, (isFrameStuffed ? withoutStuffing(frame) : frame).subarray(extraBytes)]);
  }
  return frames;
}

/** Gives what can be read. */
export function readId3(tag: Uint8Array): Metadata {
  const metadata = emptyMetadata();
  const version = tag[3];
  if (id3Length(tag) === 0 || version < 2 || version > 4) return metadata;
  const isStuffed = (tag[5] & 0x80) !== 0;
  let bytes = tag.subarray(10, 10 + safeSize(tag, 6));
  if (isStuffed && version < 4) bytes = withoutStuffing(bytes);
  const extendedBytes = version === 4 ? safeSize(bytes, 0) : readUint(bytes, 0, 4, false) + 4;
  for (const [id, frame] of readFrames(
    bytes.subarray(tag[5] & 0x40 ? extendedBytes : 0),
    version,
    isStuffed,
  )) {
    if (id === 'CHAP') {
      metadata.chapters ??= [];
      metadata.chapters.push(readChapter(frame, version));
    } else if (metadata.tags.length < MAX_TAGS) addFrame(metadata, id, frame);
  }
  return metadata;
}
