// The Huffman codes by symbol, and the bits that lines take in all books at once.

import { Ints, View, Words } from '../../memory/views';
import { Book, CODE_COUNTS, isSigned, LARGEST, SYMBOLS } from '../codebooks';

/** The cost of lines that a book cannot hold. Sums of costs saturate at it. */
export const IMPOSSIBLE: u16 = 0xffff;
export const ESCAPE = 16;

/** The book of the scale factors takes the place of `Book.Zero`, which has no codes. */
export const FACTOR_BOOK = 0;
const MAX_SYMBOLS = 17 * 17;

const codes = changetype<Ints>(memory.data(12 * MAX_SYMBOLS * 4, 16));

/** For four magnitudes up to 3, as the digits of a number, eight costs: those of the books from 0 to 4, and no others. */
export const QUAD_COSTS = changetype<View<v128>>(memory.data(256 * 16, 16));
/** For two magnitudes up to 16, the costs of the books from 5 to 11, without the escapes. */
export const PAIR_COSTS = changetype<View<v128>>(memory.data(MAX_SYMBOLS * 16, 16));

/** Each entry has the code above its five lowest bits, which are its length. */
export function codesOf(book: i32): Ints {
  return codes.from(book * MAX_SYMBOLS);
}

export function lengthOfCode(entry: i32): i32 {
  return entry & 31;
}

/** The number of values that a digit of a book's symbols has. */
export function baseOf(book: i32): i32 {
  return (isSigned(book) ? 2 : 1) * i32(LARGEST[book]) + 1;
}

/** The bits of lines whose magnitudes are the digits of `set`. Signs hardly change a code's length, so they count as plus. */
function costOf(book: i32, set: i32, setBase: i32, lines: i32): u16 {
  const largest = i32(LARGEST[book]);
  let symbol = 0;
  let signs = 0;
  for (let line = 0, unit = 1; line < lines; line++, set /= setBase, unit *= baseOf(book)) {
    const magnitude = set % setBase;
    if (magnitude > largest) return IMPOSSIBLE;
    symbol += unit * (isSigned(book) ? magnitude + largest : magnitude);
    signs += i32(magnitude > 0 && !isSigned(book));
  }
  return book === Book.Zero ? 0 : u16(lengthOfCode(codesOf(book)[symbol]) + signs);
}

export function prepareCodes(): void {
  for (let book = 0, counts = CODE_COUNTS, next = 0; book <= Book.Escape; book++) {
    for (let length = 1, code = 0; code < 1 << length; length++, code <<= 1, counts = counts.from(1)) {
      for (let left = i32(counts[0]); left > 0; left--)
        codesOf(book)[SYMBOLS[next++]] = (code++ << 5) | length;
    }
  }
  for (let lane = 0; lane < 8; lane++) {
    const pairBook = Book.FirstPair + lane;
    for (let set = 0; set < 256; set++)
      changetype<Words>(QUAD_COSTS)[8 * set + lane] =
        lane < Book.FirstPair ? costOf(lane, set, 4, 4) : IMPOSSIBLE;
    for (let set = 0; set < MAX_SYMBOLS; set++)
      changetype<Words>(PAIR_COSTS)[8 * set + lane] =
        pairBook <= Book.Escape ? costOf(pairBook, set, 17, 2) : IMPOSSIBLE;
  }
}
