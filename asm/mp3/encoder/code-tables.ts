// The Huffman codes by their symbols, which are made when the module starts.

import { Bytes, Ints, Words } from '../../memory/views';
import {
  BOOK_OF_TABLE,
  BOOK_SIZES,
  BOOKS,
  CODE_LENGTHS,
  ESCAPE,
  FIRST_QUAD_BOOK,
  linbitsOf,
  SYMBOLS,
} from '../huffman-codes';

/** The two books with escapes, and the lane of `pairLengths` that counts the escapes. */
export const FIRST_ESCAPE_BOOK = 13;
const ESCAPES_LANE = 15;

/** For each book and symbol, the code above the five bits of its length. */
const codes = changetype<Ints>(memory.data(4 * 256 * BOOKS, 16));
/** For each symbol of a pair, its bits with the signs in each of the 15 books, and then its number of escapes. */
export const pairLengths = changetype<Words>(memory.data(2 * 16 * 256, 32));
/** For each largest magnitude up to `ESCAPE` + 1, a lane for each book, with all bits set if the book cannot code it. */
export const unfitBooks = changetype<Words>(memory.data(2 * 16 * (ESCAPE + 2), 32));
/** For each symbol of a quadruple, its bits with the signs in table A, and 16 bits above that in table B. */
export const quadLengths = changetype<Ints>(memory.data(4 * 16, 16));
/** For each book with escapes, the first table that has at least 0 to 13 linbits. */
const escapeTables = changetype<Bytes>(memory.data(2 * 16, 16));
const firstTables = changetype<Bytes>(memory.data(16, 16));

export function codesOf(book: i32): Ints {
  return codes.from(256 * book);
}

/** The table for a book, given the largest magnitude to code. */
export function tableOf(book: i32, largest: i32): i32 {
  if (book < FIRST_ESCAPE_BOOK) return firstTables[book];
  return escapeTables[16 * (book - FIRST_ESCAPE_BOOK) + 32 - clz(max(largest - ESCAPE, 0))];
}

function addBook(book: i32, first: i32): void {
  let largest = 0;
  for (let i = first, code: u32 = 0; i < first + BOOK_SIZES[book]; i++) {
    const length = i32(CODE_LENGTHS[i]);
    const symbol = i32(SYMBOLS[i]);
    codesOf(book)[symbol] = (i32(code >> (32 - length)) << 5) | length;
    code += 1 << (32 - length);
    largest = max(largest, symbol & 15);
    if (book >= FIRST_QUAD_BOOK)
      quadLengths[symbol] += (length + popcnt(symbol)) << (16 * (book - FIRST_QUAD_BOOK));
    else pairLengths[16 * symbol + book] = u16(length + i32(symbol > 15) + i32((symbol & 15) !== 0));
  }
  for (let magnitude = largest + 1; book < FIRST_ESCAPE_BOOK && magnitude <= ESCAPE + 1; magnitude++)
    unfitBooks[16 * magnitude + book] = 0xffff;
}

export function prepareCodeTables(): void {
  for (let book = 0, first = 0; book < BOOKS; first += BOOK_SIZES[book++]) addBook(book, first);
  for (let symbol = 0; symbol < 256; symbol++)
    pairLengths[16 * symbol + ESCAPES_LANE] = u16(
      i32(symbol >> 4 === ESCAPE) + i32((symbol & 15) === ESCAPE),
    );
  for (let magnitude = 0; magnitude <= ESCAPE + 1; magnitude++)
    unfitBooks[16 * magnitude + ESCAPES_LANE] = 0xffff;
  for (let table = 31; table > 0; table--) {
    const book = i32(BOOK_OF_TABLE[table]);
    if (book < FIRST_ESCAPE_BOOK) firstTables[book] = u8(table);
    for (let bits = 0; bits <= linbitsOf(table) && linbitsOf(table) > 0; bits++)
      escapeTables[16 * (book - FIRST_ESCAPE_BOOK) + bits] = u8(table);
  }
}
