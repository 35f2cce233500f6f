// The tables by which huffman.ts decodes, which are made when the module starts.

import { lengthOf, Slots, symbolOf } from '../../entropy/huffman';
import { addMsbCode } from '../../entropy/msb-huffman';
import { Bytes, Floats, View } from '../../memory/views';
import {
  BOOK_OF_TABLE,
  BOOK_SIZES,
  BOOKS,
  CODE_LENGTHS,
  ESCAPE,
  FIRST_QUAD_BOOK,
  linbitsOf,
  NO_BOOK,
  SYMBOLS,
} from '../huffman-codes';

/** The bits by which a code of a pair is looked up, and those for a quadruple. Longer codes are rare. */
export const PAIR_WIDTH = 11;
export const QUAD_WIDTH = 6;
const MAX_MAGNITUDE = ESCAPE + 8191;
const TABLES = 32;
/** The slots that all the books need for their longer codes. */
const FURTHER_SLOTS = 1616;

const slots = changetype<Slots>(
  memory.data(4 * ((FIRST_QUAD_BOOK << PAIR_WIDTH) + (2 << QUAD_WIDTH) + FURTHER_SLOTS), 16),
);
/** The slots of each book. The length in a slot includes the signs that follow the code. */
export const books = changetype<View<Slots>>(memory.data(4 * BOOKS, 16));
/**
 * The first slots of the pairs once more, as bytes, which stay in the cache. Each table has its lengths, linbits
 * included, and each book its symbols.
 */
const lengths = changetype<Bytes>(memory.data(TABLES << PAIR_WIDTH, 64));
const symbols = changetype<Bytes>(memory.data(FIRST_QUAD_BOOK << PAIR_WIDTH, 64));
/** n^(4/3) at 2n, and its negative at 2n + 1. */
export const powers = changetype<Floats>(memory.data(8 * (MAX_MAGNITUDE + 1), 16));
/** The values of each symbol of a pair, for each of the two bits at the end of its code and signs. */
export const pairs = changetype<Floats>(memory.data(256 * 4 * 8, 16));
/** The same for quadruples and four bits. */
export const quads = changetype<Floats>(memory.data(16 * 16 * 16, 16));

export function lengthsOf(table: i32): Bytes {
  return lengths.from(table << PAIR_WIDTH);
}

export function symbolsOf(book: i32): Bytes {
  return symbols.from(book << PAIR_WIDTH);
}

/** The length of a slot of a pair, with the linbits of its escapes. */
export function fullLength(slot: u32, linbits: i32): i32 {
  const escapes = i32(symbolOf(slot) >> 4 === ESCAPE) + i32((symbolOf(slot) & 15) === ESCAPE);
  return lengthOf(slot) + escapes * linbits;
}

function preparePowers(): void {
  let root: f64 = 1;
  for (let n = 1; n <= MAX_MAGNITUDE; n++) {
    // Newton's method finds each cube root from the one before, which is the nearer the larger n is.
    for (let steps = n < 64 ? 5 : 2; steps > 0; steps--)
      root = (2 * root + f64(n) / (root * root)) * (1.0 / 3);
    powers[2 * n] = f32(f64(n) * root);
    powers[2 * n + 1] = -powers[2 * n];
  }
}

/**
 * `symbol` has `count` magnitudes of so many `bits`. Each that is not 0 has a sign, and the last sign is the
 * lowest.
 */
function setValues(target: Floats, symbol: i32, count: i32, bits: i32, signs: i32): void {
  for (let i = count - 1; i >= 0; i--, symbol >>= bits) {
    const magnitude = symbol & ((1 << bits) - 1);
    target[i] = powers[2 * magnitude + (signs & 1)];
    if (magnitude !== 0) signs >>= 1;
  }
}

/** Fills `table` with the codes from the `first` in the lists on, and returns its slots. */
function addBook(table: Slots, book: i32, first: i32): i32 {
  const isQuad = book >= FIRST_QUAD_BOOK;
  const width = isQuad ? QUAD_WIDTH : PAIR_WIDTH;
  let size = 1 << width;
  for (let i = first, code: u32 = 0; i < first + BOOK_SIZES[book]; i++) {
    const length = i32(CODE_LENGTHS[i]);
    size = addMsbCode(table, width, size, code, length, SYMBOLS[i]);
    code += 1 << (32 - length);
  }
  for (let i = 0; i < size; i++) {
    const symbol = symbolOf(table[i]);
    if (lengthOf(table[i]) !== 0)
      table[i] += isQuad ? popcnt(symbol) : i32(symbol > 15) + i32((symbol & 15) !== 0);
  }
  return size;
}

export function prepareCodeTables(): void {
  preparePowers();
  for (let i = 0; i < 256 * 4; i++) setValues(pairs.from(2 * i), i >> 2, 2, 4, i & 3);
  for (let i = 0; i < 16 * 16; i++) setValues(quads.from(4 * i), i >> 4, 4, 1, i & 15);
  for (let book = 0, first = 0, table = slots; book < BOOKS; first += BOOK_SIZES[book++]) {
    books[book] = table;
    table = table.from(addBook(table, book, first));
  }
  for (let table = 0; table < TABLES; table++) {
    const book = i32(BOOK_OF_TABLE[table]);
    for (let i = 0; book !== NO_BOOK && i < 1 << PAIR_WIDTH; i++) {
      const slot = books[book][i];
      lengthsOf(table)[i] = lengthOf(slot) === 0 ? 0 : u8(fullLength(slot, linbitsOf(table)));
      symbolsOf(book)[i] = u8(symbolOf(slot));
    }
  }
}
