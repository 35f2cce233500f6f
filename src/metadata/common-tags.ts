// Brings the tags of ID3 and APE into the form that Vorbis comments have.

import type { Metadata, TagList } from '../core/metadata.js';
import { genreName } from './genres.js';
import { commonTagName } from './names.js';
import { MAX_TAGS } from './tags.js';

const TOTALS: Readonly<Record<string, string>> = { TRACKNUMBER: 'TRACKTOTAL', DISCNUMBER: 'DISCTOTAL' };

function genreOfCode(code: string): string {
  if (code === 'RX') return 'Remix';
  return code === 'CR' ? 'Cover' : (genreName(Number(code)) ?? code);
}

/** ID3 may name genres by number, as "17" or "(17)(4)", and may follow that with a name. */
function readGenres(text: string): string[] {
  if (/^(\d{1,3}|RX|CR)$/.test(text)) return [genreOfCode(text)];
  const [, codes = '', name = text] = /^((?:\((?:\d{1,3}|RX|CR)\)){1,16})(.*)$/s.exec(text) ?? [];
  const names = [...(codes.match(/\w+/g) ?? []).map(genreOfCode), name.replace(/^\(\(/, '(').trim()];
  return [...new Set(names)].filter(Boolean);
}

/** Returns the metadata with the common names, with genres as words, and with "3/12" as a number and a total. */
export function toCommonTags(metadata: Metadata): Metadata {
  const named: TagList = metadata.tags.map(([name, value]) => [commonTagName(name), value]);
  const names = new Set(named.map(([name]) => name));
  const longDate = named.find(([name, value]) => name === 'DATE' && value.length > 4)?.[1];
  const tags = named.flatMap(([name, value]): TagList => {
    // ID3v2.3 has a frame for the year alone, which may stand beside one with the whole date.
    if (name === 'DATE' && /^\d{4}$/.test(value) && longDate?.startsWith(value)) return [];
    if (name === 'GENRE') return readGenres(value).map((genre) => [name, genre]);
    const [, number, total] = (Object.hasOwn(TOTALS, name) && /^\s*(\d+)\s*\/\s*(\d*)\s*$/.exec(value)) || [];
    if (number === undefined) return [[name, value]];
    return Number(total) > 0 && !names.has(TOTALS[name])
      ? [
          [name, number],
          [TOTALS[name], total],
        ]
      : [[name, number]];
  });
  // A tagger may write one value under two names that are now one.
  const distinct = new Map(tags.map((tag) => [tag.join('='), tag]));
  return { ...metadata, tags: [...distinct.values()].slice(0, MAX_TAGS) };
}
