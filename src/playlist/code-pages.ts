// Guesses the code page of text that is no Unicode. A playlist has only a few words beyond ASCII, so each code page
// reads just those, and the reading with the lowest cost wins. A cost is about the negative logarithm of a likelihood.

import { analyse } from 'chardet';
import { decodeWindows, fromCharCodes } from '../containers/text.js';

/** The code pages with two bytes to a character, and the bytes of their everyday characters. */
const WIDE: Readonly<Record<string, RegExp>> = {
  'EUC-KR': /[\xb0-\xc8][\xa1-\xfe]/,
  GB18030: /[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/,
  Big5: /[\xa1\xa4-\xc6][\x40-\xfe]/,
  Shift_JIS: /[\x81-\x83\x88-\x98][\x40-\xfc]/,
};
const RUSSIAN = 'оаеинртслвкмдпуяыізьбгйчхжшюцфщэєїёјљњћђџўґъ';
/**
 * The code pages with one byte to a character. Each has the cost of being chosen at all, and its languages' letters
 * beyond ASCII, the most frequent first.
 */
const NARROW: Readonly<Record<string, readonly [number, ...string[]]>> = {
  'windows-1252': [
    0,
    'éèàêçôîâûùïëœ',
    'üäöß',
    'óáíéñúü',
    'ãçáéíóêõúâôà',
    'àèòùìé',
    'åøæé',
    'äöåé',
    'éóàíèòçúï',
    'ðáíóöýþæúé',
    'ëéïèöü',
    'äõüöšž',
  ],
  'windows-1250': [4, 'íáéěřýčžšůúňťďó', 'áíčýéžšúľťôňďäó', 'łęóążśćńź', 'áéöóőíüúű', 'čšžćđ', 'ăţşîâ'],
  'windows-1254': [5, 'ıüşçğöâî'],
  'windows-1257': [6, 'šėųįžąūčę', 'āēīšūļņžķģč'],
  'windows-1251': [2, RUSSIAN],
  'koi8-r': [6, RUSSIAN],
  ibm866: [6, RUSSIAN],
  'windows-1253': [4, 'αοιτνερσηκπμλςυάίόέγδήωύχθφώβξζψϊΐ'],
  'windows-1255': [5, 'יוהלרמאתבנשקדעםפסחכטגןצזךףץ'],
  'windows-1256': [5, 'اليمونرتبدةسعفكقهحجأشصطخإزغىضذثئءظآؤپچگکژ'],
  'windows-874': [6, 'านร่อกเงม้ยัลวีดทสิตะปบคหแพขไจใืชู์ุ็โำึผถซ'],
};
const SAMPLE_BYTES = 2 ** 16;
const MAX_WORDS = 400;
const SWITCH_COST = 1;

/** What real words seldom have, and what each case of it costs. */
const ODDITIES: readonly (readonly [RegExp, number])[] = [
  [/[\p{C}\u2500-\u25ff\ufffd]/gu, 10],
  // Two scripts meet in a word, or a capital follows a small letter.
  [/[a-z](?=[\u0370-\u0e7f])|[\u0370-\u0e7f](?=[a-z])/gi, 8],
  [/\p{Ll}(?=\p{Lu})/gu, 4],
  // Accented Latin letters stand in a row, which in most languages they hardly do.
  [/[\xc0-\u017f](?=[\xc0-\u017f])/g, 1.5],
  [/(?![åäöæøüß]{3})[\xc0-\u017f](?=[\xc0-\u017f]{2})/gi, 3],
  // A sign stands inside a word, unless it serves as an apostrophe or a dash.
  [/(?<=\p{L})[^\p{L}\p{M}\p{ASCII}\u2019\xb4\xb7\xa0\xad\u2013\u2014\u2026](?=\p{L})/gu, 4],
  // A letter has its final form before the end of a word, or a word starts with what cannot start one.
  [/[ςםןךףץة](?=\p{L})|(?<![\p{L}\p{M}])[ьыъðğ\p{M}]/gu, 5],
  // These Western letters stand where their languages do not put them, but those of other code pages do.
  [/ì(?=\p{L})|(?<=\p{L})þ|(?<!\p{L})è(?=\p{L})|(?<=[ie])æ(?!\p{L})|(?<=\p{L}{3})ý/gu, 3],
];

export function decodeAs(label: string, bytes: Uint8Array, fatal = false): string | undefined {
  try {
    const decoder = new TextDecoder(label, { fatal });
    // Some versions of Node take this one for Latin-1.
    return decoder.encoding === 'windows-1252' ? decodeWindows(bytes) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

function sum<T>(items: readonly T[], costOf: (item: T) => number): number {
  return items.reduce((total, item) => total + costOf(item), 0);
}

/** A list may mix the languages of its code page, so each word may change to another of them, at a cost. */
function narrowCost(text: string, languages: readonly string[]): number {
  const letterCost = (letter: string, language: string) => {
    const rank = language.indexOf(letter);
    if (rank >= 0) return language.length > 20 ? 2.2 + rank / 11 : 2.2 + rank / 6;
    return /[\u2010-\u2026\xa0\xa1\xa9\xb2\xb7\xd7\u20ac\xaa\xab\xae\xb0\xb4\xba\xbb\xbf\u2122]/.test(letter)
      ? 4
      : 8;
  };
  const words = text
    // The Turkish dotted capital would become two characters.
    .replaceAll('İ', 'ı')
    .toLowerCase()
    .split(' ')
    .map((word) => {
      const letters = word.match(/\P{ASCII}/gu) ?? [];
      return languages.map((language) => sum(letters, (letter) => letterCost(letter, language)));
    });
  const totals = languages.map((_, i) =>
    sum(words, (costs) => Math.min(costs[i], Math.min(...costs) + SWITCH_COST)),
  );
  return Math.min(...totals) + sum(ODDITIES, ([pattern, cost]) => cost * (text.match(pattern)?.length ?? 0));
}

/** The name and the cost of the wide code page that fits best, if one fits exactly. */
function guessWide(words: string, sample: Uint8Array, bytes: Uint8Array): [string, number][] {
  const pairs = words.match(/[\x81-\xfe][\x40-\xfe]/g) ?? [];
  // In Latin text, nearly every byte beyond ASCII is followed by one within it. So are those of katakana.
  const isLatin =
    words.replace(/[^\x80-\xff]/g, '').length <= 1.3 * pairs.length && !/(\x83.){2}/.test(words);
  if (pairs.length < 2 || isLatin) return [];
  const found = analyse(sample);
  return Object.entries(WIDE)
    .map(([name, everyday]) => {
      const share = pairs.filter((pair) => everyday.test(pair)).length / pairs.length;
      const confidence = found.find((match) => match.name === name)?.confidence ?? 0;
      return { name, share, score: 100 * share + confidence };
    })
    .filter(({ name, share }) => share > 0.6 && decodeAs(name, bytes, true))
    .sort((a, b) => b.score - a.score)
    .slice(0, 1)
    .map(({ name, share }) => [name, 3 + pairs.length * (12 - 6 * share)]);
}

export function guessCodePage(bytes: Uint8Array): string {
  const start = Math.max(bytes.findIndex((byte) => byte >= 0x80) - 100, 0);
  // A wide character may end in any byte from 0x40 on. A byte that stands alone, as a sign does, tells nothing,
  // and a word that is repeated, as an artist's name is, counts once.
  const all = fromCharCodes(bytes.subarray(start, start + SAMPLE_BYTES)).match(/[\x40-\xff]{2,}/g) ?? [];
  const words = [...new Set(all.filter((word) => /[\x80-\xff]/.test(word)))].slice(0, MAX_WORDS).join(' ');
  if (new Set(words.match(/[\x80-\xff]/g)).size < 2) return 'windows-1252';
  const sample = Uint8Array.from(words, (letter) => letter.charCodeAt(0));
  const narrow = Object.entries(NARROW).map(([name, [cost, ...languages]]): [string, number] => {
    const text = decodeAs(name, sample);
    return [name, text === undefined ? Number.POSITIVE_INFINITY : cost + narrowCost(text, languages)];
  });
  return [...narrow, ...guessWide(words, sample, bytes)].sort(([, a], [, b]) => a - b)[0][0];
}
