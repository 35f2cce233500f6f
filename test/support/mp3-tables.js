// The standard's tables of MPEG audio, as the source has them. The tests against other programs show that they are
// right.

import { readFileSync } from 'node:fs';
import { range, sum } from './signals.js';

function numbers(file, name) {
  const source = readFileSync(new URL(`../../asm/mp3/${file}.ts`, import.meta.url), 'utf8').replace(
    /\/\/.*/g,
    '',
  );
  return new RegExp(`const ${name} = [^[]*\\[([^\\]]*)`)
    .exec(source)[1]
    .match(/[-\w]+/g)
    .map(Number);
}

export const RATES = [44100, 48000, 32000, 22050, 24000, 16000, 11025, 12000, 8000];
export const PREEMPHASIS = numbers('bands', 'PREEMPHASIS');
const [LONG, SHORT] = ['LONG_WIDTHS', 'SHORT_WIDTHS'].map((name) => numbers('bands', name));
const PROTOTYPE = numbers('window', 'PROTOTYPE');
export const WINDOW = range(512, (n) => PROTOTYPE[Math.min(n, 512 - n)] / (n & 64 ? -65536 : 65536));

/** The bands of a block in the order of the stream. A short band has its `window`, and `start` counts all lines. */
export function bandsOf(sampleRate, { type, mixed }) {
  const rate = RATES.indexOf(sampleRate);
  const longCount = type !== 2 ? 22 : mixed ? (rate < 3 ? 8 : 6) : 0;
  const bands = range(longCount, (i) => ({ width: LONG[22 * rate + i] }));
  for (let i = mixed ? 3 : 0; type === 2 && i < 13; i++)
    bands.push(...range(3, (window) => ({ width: SHORT[13 * rate + i], window })));
  return bands.map((band, i) => ({ ...band, start: sum(i, (j) => bands[j].width) }));
}

const [SIZES, SYMBOLS, LENGTHS, BOOK_OF_TABLE, LINBITS] = [
  'BOOK_SIZES',
  'SYMBOLS',
  'CODE_LENGTHS',
  'BOOK_OF_TABLE',
  'LINBITS',
].map((name) => numbers('huffman-codes', name));

/** Each book has a code and its length for each symbol. */
const BOOKS = SIZES.map((size, book) => {
  const first = sum(book, (i) => SIZES[i]);
  const codes = [];
  for (let i = first, share = 0; i < first + size; share += 2 ** -LENGTHS[i++])
    codes[SYMBOLS[i]] = [share * 2 ** LENGTHS[i], LENGTHS[i]];
  return codes;
});

export const QUAD_CODES = BOOKS.slice(15);
export const PAIR_TABLES = BOOK_OF_TABLE.map((book, table) => ({
  codes: BOOKS[book],
  largest: BOOKS[book] ? (BOOKS[book].length - 1) & 15 : 0,
  linbits: LINBITS[table - 16] ?? 0,
}));
