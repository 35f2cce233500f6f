// Writes tags, pictures and chapters as ID3v2.3, the version that Windows, Apple's players and car radios all read.
// The chapters are those of the ID3v2 Chapter Frame Addendum.

import { type Bytes, concat, pack, packBigEndian } from '../core/bytes.js';
import type { Chapter, Metadata, Picture } from '../core/metadata.js';
import { freeFormName } from './free-form-names.js';
import { groupTags } from './grouped-tags.js';
import { TEXT_FRAMES } from './id3.js';
import { safeSize } from './id3-writer.js';
import { checkTagSize } from './tags.js';

const [LATIN_1, UTF_16] = ['\0', '\x01'];
const UNKNOWN_LANGUAGE = 'XXX';
/** A table of contents counts its entries in one byte. */
const MAX_ENTRIES = 255;
const [ORDERED, TOP_LEVEL] = [1, 2];
const MAX_UINT32 = 2 ** 32 - 1;
/** The last of the kinds of picture that ID3 defines. */
const LAST_PICTURE_TYPE = 20;

function frame(id: string, body: Uint8Array): Bytes {
  return packBigEndian(id, [4, body.length], [2, 0], body);
}

/** Readers guess at the meaning of bytes beyond ASCII in Latin-1, so such text is written as UTF-16. */
function encodingFor(texts: readonly string[]): string {
  return texts.some((text) => /[^\0-\x7f]/.test(text)) ? UTF_16 : LATIN_1;
}

/** Returns a text with its terminator. A zero within it would end it early, and becomes a space. */
function terminated(given: string, encoding: string): Bytes {
  const text = `${given.replaceAll('\0', ' ')}\0`;
  if (encoding === LATIN_1) return pack(text);
  const bytes = new Uint8Array(2 + 2 * text.length);
  const view = new DataView(bytes.buffer);
  view.setUint16(0, 0xfeff, true);
  for (let i = 0; i < text.length; i++) view.setUint16(2 + 2 * i, text.charCodeAt(i), true);
  return bytes;
}

/** Several values are parted by zeros, as in version 2.4, since a slash could not be told from one within a name. */
function textFrame(id: string, texts: readonly string[], language = ''): Bytes {
  const encoding = encodingFor(texts);
  const body = concat([pack(encoding, language), ...texts.map((text) => terminated(text, encoding))]);
  // The last text needs no terminator, and some readers would take it for the start of an empty value.
  return frame(id, body.subarray(0, encoding === LATIN_1 ? -1 : -2));
}

/** Version 2.3 has frames only for the year and the day. A date that is more than a year is also given whole. */
function dateFrames(dates: readonly string[]): Bytes[] {
  const [, year, month, day] = /^(\d{4})(?:-(\d\d)-(\d\d))?(?!\d)/.exec(dates[0]) ?? [];
  return [
    ...(year ? [textFrame('TYER', [year])] : []),
    ...(day ? [textFrame('TDAT', [day + month])] : []),
    ...(dates.length > 1 || dates[0] !== year ? [textFrame('TDRC', dates)] : []),
  ];
}

function tagFrames(name: string, values: readonly string[]): Bytes[] {
  if (name === 'DATE') return dateFrames(values);
  if (name === 'COMMENT' || name === 'LYRICS')
    return values.map((value) =>
      textFrame(name === 'COMMENT' ? 'COMM' : 'USLT', ['', value], UNKNOWN_LANGUAGE),
    );
  if (name === 'ITUNNORM') return [textFrame('COMM', [freeFormName(name), ...values], 'eng')];
  if (name === 'ORIGINALDATE' && /^\d{4}$/.test(values.join())) return [textFrame('TORY', values)];
  if (name === 'MUSICBRAINZ_TRACKID' && /^[\w-]{1,64}$/.test(values.join()))
    return [frame('UFID', pack('http://musicbrainz.org\0', values[0]))];
  if (Object.hasOwn(TEXT_FRAMES, name)) return [textFrame(TEXT_FRAMES[name].slice(0, 4), values)];
  return [textFrame('TXXX', [freeFormName(name), ...values])];
}

/** Makes "3/12" of a number and its total. */
function joinTotal(values: Map<string, string[]>, numberName: string, totalName: string): void {
  const joined = `${values.get(numberName)}/${values.get(totalName)}`;
  if (!/^\d+\/0*[1-9]\d*$/.test(joined)) return;
  values.set(numberName, [joined]);
  values.delete(totalName);
}

function pictureFrame({ type, mimeType, description, data }: Picture): Bytes {
  const encoding = encodingFor([description]);
  const kind = type <= LAST_PICTURE_TYPE ? type : 0;
  return frame(
    'APIC',
    pack(encoding, terminated(mimeType, LATIN_1), [1, kind], terminated(description, encoding), data),
  );
}

function contentsFrame(id: string, flags: number, entries: readonly string[]): Bytes {
  return frame('CTOC', pack(`${id}\0`, [1, flags], [1, entries.length], `${entries.join('\0')}\0`));
}

/** More chapters than one table of contents holds get a table of tables. */
function contentsFrames(entries: readonly string[], level = 0): Bytes[] {
  if (entries.length <= MAX_ENTRIES) return [contentsFrame('toc', ORDERED | TOP_LEVEL, entries)];
  const ids = Array.from({ length: Math.ceil(entries.length / MAX_ENTRIES) }, (_, i) => `toc${level}.${i}`);
  return [
    ...contentsFrames(ids, level + 1),
    ...ids.map((id, i) => contentsFrame(id, ORDERED, entries.slice(MAX_ENTRIES * i, MAX_ENTRIES * (i + 1)))),
  ];
}

function chapterFrames(chapters: readonly Chapter[], seconds: number): Bytes[] {
  if (chapters.length === 0) return [];
  const ids = chapters.map((_, i) => `chp${i}`);
  const time = (at: number) => [4, Math.min(Math.round(1000 * at), MAX_UINT32)] as const;
  const noOffset = [4, MAX_UINT32] as const;
  const frames = chapters.map(({ startSeconds, endSeconds = Math.max(seconds, startSeconds), title }, i) => {
    const fields = packBigEndian(`${ids[i]}\0`, time(startSeconds), time(endSeconds), noOffset, noOffset);
    return frame('CHAP', title ? concat([fields, textFrame('TIT2', [title])]) : fields);
  });
  return [...contentsFrames(ids), ...frames];
}

/**
 * Returns a tag with all that the metadata has, or no bytes if it has nothing. `seconds` is the duration of the audio,
 * with which the last chapter ends. The size of the tag does not depend on it.
 */
export function writeId3Tag(metadata: Metadata, seconds = 0): Bytes {
  const { values, chapters } = groupTags(metadata);
  joinTotal(values, 'TRACKNUMBER', 'TRACKTOTAL');
  joinTotal(values, 'DISCNUMBER', 'DISCTOTAL');
  const frames = [
    ...[...values].flatMap(([name, texts]) => tagFrames(name, texts)),
    ...chapterFrames(chapters, seconds),
    ...metadata.pictures.map(pictureFrame),
  ];
  const body = concat(frames);
  checkTagSize(body.length + 10, frames.length);
  return body.length > 0 ? pack('ID3\x03\0\0', safeSize(body.length), body) : body;
}
