// Guesses the code page of text that is no Unicode. A playlist has only a few words beyond ASCII, so each code page
// reads just those, and the reading with the lowest cost wins. A cost is about the negative logarithm of a likelihood.

import { analyse } from 'chardet';
import { decodeWindows, fromCharCodes } from '../core/text.js';

/** The code pages with two bytes to a character, and the bytes of their everyday characters. */
const WIDE: Readonly<Record<string, RegExp>> = {
  'EUC-KR': /[\xb0-\xc8][\xa1-\xfe]/,
  GB18030: /[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/,
  Big5: /[\xa1\xa4-\xc6][\x40-\xfe]/,
  Shift_JIS: /[\x81-\x83\x88-\x98][\x40-\xfc]/,
};
/**
 * The code pages with one byte to a character. Each has the cost of being chosen at all, and its languages' letters
 * beyond ASCII, the most frequent first. They are the page's own bytes in hexadecimal, so that bundles stay ASCII.
 */
const NARROW: Readonly<Record<string, readonly [number, ...string[]]>> = {
  'windows-1252': [
    0,
    'e9e8e0eae7f4eee2fbf9efeb9c', // French
    'fce4f6df', // German
    'f3e1ede9f1fafc', // Spanish
    'e3e7e1e9edf3eaf5fae2f4e0', // Portuguese
    'e0e8f2f9ece9', // Italian
    'e5f8e6e9', // Danish and Norwegian
    'e4f6e5e9', // Swedish and Finnish
    'e9f3e0ede8f2e7faef', // Catalan
    'f0e1edf3f6fdfee6fae9', // Icelandic
    'ebe9efe8f6fc', // Dutch
    'e4f5fcf69a9e', // Estonian
  ],
  'windows-1250': [
    4,
    'ede1e9ecf8fde89e9af9faf29deff3', // Czech
    'e1ede8fde99e9afabe9df4f2efe4f3', // Slovak
    'b3eaf3b9bf9ce6f19f', // Polish
    'e1e9f6f3f5edfcfafb', // Hungarian
    'e89a9ee6f0', // Croatian and Slovene
    'e3febaeee2', // Romanian
  ],
  'windows-1254': [
    5,
    'fdfcfee7f0f6e2ee', // Turkish
  ],
  'windows-1257': [
    6,
    'f0ebf8e1fee0fbe8e6', // Lithuanian
    'e2e7eef0fbeff2feedece8', // Latvian
  ],
  'windows-1251': [
    2,
    // Russian, Ukrainian, Serbian and their neighbours
    'eee0e5e8edf0f2f1ebe2eaece4eff3fffbb3e7fce1e3e9f7f5e6f8fef6f4f9fdbabfb8bc9a9c9e909fa2b4fa',
  ],
  'koi8-r': [
    6,
    // Russian
    'cfc1c5c9ced2d4d3ccd7cbcdc4d0d5d1d9dad8c2c7cadec8d6dbc0c3c6dddca3df',
  ],
  ibm866: [
    6,
    // Russian, Ukrainian and Belarusian
    'aea0a5a8ade0e2e1aba2aaaca4afe3efeba7eca1a3a9e7e5a6e8eee6e4e9edf3f5f1f7ea',
  ],
  'windows-1253': [
    4,
    // Greek
    'e1efe9f4ede5f1f3e7eaf0ecebf2f5dcdffcdde3e4def9fdf7e8f6fee2eee6f8fac0',
  ],
  'windows-1255': [
    5,
    // Hebrew
    'e9e5e4ecf8eee0fae1f0f9f7e3f2edf4f1e7ebe8e2eff6e6eaf3f5',
  ],
  'windows-1256': [
    5,
    // Arabic and Persian
    'c7e1ede3e6e4d1cac8cfc9d3dadddfdee5cdccc3d4d5d8cec5d2dbecd6d0cbc6c1d9c2c4818d90988e',
  ],
  'windows-874': [
    6,
    // Thai
    'd2b9c3e8cda1e0a7c1e9c2d1c5c7d5b4b7cad4b5d0bbbaa4cbe1bea2e4a8e3d7aad9ecd8e7e2d3d6bcb6ab',
  ],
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
  // Accented Latin letters stand in a row, which is rare but for those of German and the Nordic languages.
  [/[\xc0-\u017f](?=[\xc0-\u017f])/g, 1.5],
  [/(?![\xe5\xe4\xf6\xe6\xf8\xfc\xdf]{3})[\xc0-\u017f](?=[\xc0-\u017f]{2})/gi, 3],
  // A sign stands inside a word, unless it serves as an apostrophe or a dash.
  [/(?<=\p{L})[^\p{L}\p{M}\p{ASCII}\u2019\xb4\xb7\xa0\xad\u2013\u2014\u2026](?=\p{L})/gu, 4],
  // A final form of a letter stands before the end of a word, or a word starts with a letter or a mark that cannot.
  [
    /[\u03c2\u05dd\u05df\u05da\u05e3\u05e5\u0629](?=\p{L})|(?<![\p{L}\p{M}])[\u044c\u044b\u044a\xf0\u011f\p{M}]/gu,
    5,
  ],
  // Five rare Western letters stand where their languages do not put them, but those of other code pages do.
  [/\xec(?=\p{L})|(?<=\p{L})\xfe|(?<!\p{L})\xe8(?=\p{L})|(?<=[ie])\xe6(?!\p{L})|(?<=\p{L}{3})\xfd/gu, 3],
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
    .replace(/\u0130/g, 'i')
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

/** Whether a word has four letters in the order of their codes, as a sample of an alphabet does. That is no language. */
function isAlphabet(word: string): boolean {
  const codes = Array.from(word, (letter) => letter.charCodeAt(0) | 0x20);
  return codes.some((code, i) => code >= 0xe0 && [1, 2, 3].every((step) => codes[i + step] === code + step));
}

export function guessCodePage(bytes: Uint8Array): string {
  const start = Math.max(bytes.findIndex((byte) => byte >= 0x80) - 100, 0);
  // A wide character may end in any byte from 0x40 on. A byte that stands alone, as a sign does, tells nothing,
  // and a word that is repeated, as an artist's name is, counts once.
  const all = fromCharCodes(bytes.subarray(start, start + SAMPLE_BYTES)).match(/[\x40-\xff]{2,}/g) ?? [];
  const words = [...new Set(all.filter((word) => /[\x80-\xff]/.test(word) && !isAlphabet(word)))]
    .slice(0, MAX_WORDS)
    .join(' ');
  if (new Set(words.match(/[\x80-\xff]/g)).size < 2) return 'windows-1252';
  const sample = Uint8Array.from(words, (letter) => letter.charCodeAt(0));
  const narrow = Object.entries(NARROW).map(([name, [cost, ...alphabets]]): [string, number] => {
    const text = decodeAs(name, sample);
    const languages = alphabets.map(
      (hex) =>
        decodeAs(
          name,
          Uint8Array.from(hex.match(/../g) ?? [], (byte) => Number.parseInt(byte, 16)),
        ) ?? '',
    );
    return [name, text === undefined ? Number.POSITIVE_INFINITY : cost + narrowCost(text, languages)];
  });
  return [...narrow, ...guessWide(words, sample, bytes)].sort(([, a], [, b]) => a - b)[0][0];
}
