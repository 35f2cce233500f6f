// The tags of a WAV file: a LIST chunk of type INFO.

import { ascii, type Bytes, hasText, pack, readUint } from '../../core/bytes.js';
import type { TagList } from '../../core/metadata.js';
import { decodeTerminated, encodeText } from '../../core/text.js';
import { MAX_TAGS } from '../../metadata/tags.js';

const IDS: Readonly<Record<string, string>> = {
  TITLE: 'INAM',
  ARTIST: 'IART',
  ALBUM: 'IPRD',
  DATE: 'ICRD',
  GENRE: 'IGNR',
  COMMENT: 'ICMT',
  COPYRIGHT: 'ICOP',
  TRACKNUMBER: 'ITRK',
  ENCODER: 'ISFT',
  ENGINEER: 'IENG',
  KEYWORDS: 'IKEY',
  LANGUAGE: 'ILNG',
  SUBJECT: 'ISBJ',
  SOURCE: 'ISRC',
};

export function readInfoList(body: Uint8Array, littleEndian: boolean): TagList {
  const tags: TagList = [];
  if (!hasText(body, 0, 'INFO')) return tags;
  for (let at = 4; at + 8 <= body.length && tags.length < MAX_TAGS; ) {
    const id = ascii(body, at, 4).replace('IPRT', 'ITRK');
    const end = at + 8 + readUint(body, at + 4, 4, littleEndian);
    const value = decodeTerminated(body.subarray(at + 8, end));
    if (value && /^\w{4}$/.test(id))
      tags.push([Object.keys(IDS).find((name) => IDS[name] === id) ?? id, value]);
    at = end + (body[end] === 0 ? 1 : 0);
  }
  return tags;
}

export function chunk(id: string, body: Uint8Array): Bytes {
  return pack(id, [4, body.length], body, new Uint8Array(body.length & 1));
}

export function fitsInfoList([name]: TagList[number]): boolean {
  return Object.hasOwn(IDS, name.toUpperCase());
}

/** The chunk for those of the tags that fit it. */
export function writeInfoList(tags: TagList): Bytes {
  const fields = tags
    .filter(fitsInfoList)
    .map(([name, value]) => chunk(IDS[name.toUpperCase()], encodeText(`${value}\0`)));
  return fields.length > 0 ? chunk('LIST', pack('INFO', ...fields)) : new Uint8Array(0);
}
