// The tables that decode the Huffman codes.
//
// A code of the spectrum and the sign bits after it are taken as one number. Adding the bias in the code's slot to
// that number gives the place of the finished values in a table, so signed and unsigned books are read alike.

import { lengthOf, Slots, symbolOf } from '../../entropy/huffman';
import { addMsbCode, findMsbCode } from '../../entropy/msb-huffman';
import { Floats, Ints, View } from '../../memory/views';
import { Book, CODE_COUNTS, isSigned, LARGEST, SCALE_FACTOR_BIAS, SYMBOLS } from '../codebooks';
import { POWERS } from '../quantizer';

/** The bits that one look at a table decides. Under 3 % of the codes are longer. */
export const WIDTH = 10;
/** Marks a slot that needs no further table and has no escape. The six bits below this one are its length. */
export const PLAIN: u32 = 64;
export const ESCAPE = 16;

/** Room for all books, with their further tables. */
const ALL_SLOTS = 12 * (1 << WIDTH) + 2560;

/** Every four lines with magnitudes up to 2, and every two with magnitudes up to 16, to the power of 4/3. */
export const QUADS = changetype<Floats>(memory.data(5 * 5 * 5 * 5 * 16, 16));
export const PAIRS = changetype<Floats>(memory.data(33 * 33 * 8, 16));

const slots = changetype<Slots>(memory.data(ALL_SLOTS * 4, 16));
const tables = changetype<View<Slots>>(memory.data(12 * 4, 16));
/** For each set of magnitudes, read as the digits of a number, the place of its values with positive signs. */
const places = changetype<Ints>(memory.data(17 * 17 * 4, 16));
/** The finished slot of each symbol of the book that is being made. */
const finished = changetype<Slots>(memory.data(17 * 17 * 4, 16));

export function tableOf(book: i32): Slots {
  return tables[book];
}

/** The place among `QUADS` or `PAIRS` of the values at the top of `bits`, whose slot is given. */
export function placeOf(slot: u32, bits: u64): i32 {
  return i32(bits >>> (0 - u64(slot))) + (i32(slot) >> 8);
}

/** The bits of a code with its signs. */
export function bitsOf(slot: u32): i32 {
  return i32(slot & (PLAIN - 1));
}

/** The slot of the scale factor's code at the top of `bits`. */
export function findScaleFactor(bits: u64): u32 {
  const slot = slots[i32(bits >>> (64 - WIDTH))];
  return lengthOf(slot) !== 0 ? slot : findMsbCode(slots, WIDTH, bits);
}

export function differenceOf(slot: u32): i32 {
  return symbolOf(slot) - SCALE_FACTOR_BIAS;
}

/** Lists each set of `lines` magnitudes below `base` with all its signs, in the order of the sign bits. */
function listValues(values: Floats, lines: i32, base: i32, sets: i32): void {
  for (let set = 0, place = 0; set < sets; set++) {
    places[set] = place;
    for (let signs = 0, signCount = 0; signs < 1 << signCount; signs++, place++) {
      signCount = 0;
      for (let line = lines - 1, rest = set; line >= 0; line--, rest /= base) {
        const power = POWERS[rest % base];
        values[lines * place + line] = power !== 0 && ((signs >> signCount++) & 1) !== 0 ? -power : power;
      }
    }
  }
}

/** Makes the slot of a symbol of the spectrum. `code` has `length` bits. */
function finishSlot(book: i32, symbol: i32, code: i32, length: i32): u32 {
  const isQuad = book < Book.FirstPair;
  const middle = isSigned(book) ? i32(LARGEST[book]) : 0;
  const base = middle + LARGEST[book] + 1;
  let set = 0;
  let signs = 0;
  let signCount = 0;
  let plain = PLAIN;
  for (let line = isQuad ? 4 : 2, weight = 1; line > 0; line--, symbol /= base, weight *= isQuad ? 3 : 17) {
    const value = (symbol % base) - middle;
    set += abs(value) * weight;
    if (value !== 0) signs |= i32(value < 0) << signCount++;
    if (value === ESCAPE) plain = 0;
  }
  if (isSigned(book)) signCount = 0;
  return u32((places[set] + signs - (code << signCount)) << 8) | plain | u32(length + signCount);
}

export function prepareTables(): void {
  let counts = CODE_COUNTS;
  let symbols = SYMBOLS;
  let table = slots;
  slots.clear(ALL_SLOTS);
  // The book of the scale factors comes first, in the place of number 0.
  for (let book = 0; book <= Book.Escape; book++) {
    if (book === 1) listValues(QUADS, 4, 3, 81);
    if (book === Book.FirstPair) listValues(PAIRS, 2, 17, 289);
    const isSpectral = book > 0;
    let size = 1 << WIDTH;
    for (let length = 1, code: u64 = 0; code >>> 32 === 0; length++, counts = counts.from(1)) {
      for (let left = i32(counts[0]); left > 0; left--, symbols = symbols.from(1)) {
        const symbol = i32(symbols[0]);
        size = addMsbCode(table, WIDTH, size, u32(code), length, symbol);
        if (isSpectral) finished[symbol] = finishSlot(book, symbol, i32(u32(code) >>> (32 - length)), length);
        code += u64(1) << u64(32 - length);
      }
    }
    for (let i = 0; isSpectral && i < size; i++) {
      if (lengthOf(table[i]) !== 0) table[i] = finished[symbolOf(table[i])];
    }
    tables[book] = table;
    table = table.from(size);
  }
}
