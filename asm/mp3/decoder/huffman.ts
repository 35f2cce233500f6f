// Decodes the lines of layer III to their values before the gain, which are ±n^(4/3) (ISO/IEC 11172-3, 2.4.3.4.6).
//
// Each code has to wait for the length of the one before, so the loops keep that chain short. One look-up gives the
// length with all that follows the code. Rotating the word by it brings the next code to the top, and the signs and
// linbits to the bottom, where they are read beside the chain. So is the fresh word for the next code.

import { lengthOf, Slots, symbolOf } from '../../entropy/huffman';
import { findMsbCode } from '../../entropy/msb-huffman';
import { preload } from '../../memory/preload';
import { Bytes, Floats, Ints } from '../../memory/views';
import { LINES } from '../bands';
import { BOOK_OF_TABLE, ESCAPE, FIRST_QUAD_BOOK, linbitsOf, NO_BOOK } from '../huffman-codes';
import {
  books,
  fullLength,
  lengthsOf,
  PAIR_WIDTH,
  pairs,
  powers,
  QUAD_WIDTH,
  quads,
  symbolsOf,
} from './code-tables';
import { MAX_MAIN_BYTES, mainData } from './reservoir';
import { Block } from './side-info';

/** Damaged pairs can run this far beyond the main data before that is found out: 288 of them have up to 47 bits. */
const OVERRUN_BYTES = 1792;
const MIRROR_BYTES = MAX_MAIN_BYTES + OVERRUN_BYTES;
/** The main data from the last byte to the first, so that a little-endian load has the earliest bit at its top. */
const mirror = changetype<Bytes>(memory.data(MIRROR_BYTES, 16));
/** For each magnitude in the current table, how many bits of linbits and sign it has, and then a mask of as many. */
const tails = changetype<Ints>(memory.data(32 * 4, 16));

export function prepareHuffman(): void {
  for (let magnitude = 1; magnitude < ESCAPE; magnitude++) tails[magnitude] = tails[16 + magnitude] = 1;
}

/** To be called when `mainData` has been filled with `count` bytes. */
export function mirrorMainData(count: i32): void {
  for (let i = 0; i < count; i += 16) {
    const x = mainData.vec(i);
    const backwards = v128.shuffle<u8>(x, x, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    mirror.setVec(MIRROR_BYTES - 16 - i, backwards);
  }
}

/** At least 57 bits from `position` on, at the top. */
function peek(position: i32): u64 {
  return load<u64>(mirror.from(MIRROR_BYTES - 8 - (position >> 3)).address) << u64(position & 7);
}

/** `tail` ends with the linbits and the signs of the pair. */
function storeWithTail(target: Floats, symbol: i32, tail: i32): void {
  const x = symbol >> 4;
  const y = symbol & 15;
  target[0] = powers[2 * x + ((tail >> tails[y]) & tails[16 + x])];
  target[1] = powers[2 * y + (tail & tails[16 + y])];
}

function readLongPair(codes: Slots, linbits: i32, position: i32, target: Floats): i32 {
  const word = peek(position);
  const slot = findMsbCode(codes, PAIR_WIDTH, word);
  const length = fullLength(slot, linbits);
  storeWithTail(target, symbolOf(slot), i32(rotl(word, u64(length))));
  return position + length;
}

/** Reads the pairs of one region into the values from `target` to `end`, and returns the position after them. */
function readPairs(table: i32, position: i32, target: Floats, end: Floats): i32 {
  const book = BOOK_OF_TABLE[table];
  if (book === NO_BOOK) {
    for (; target !== end; target = target.from(2)) store<u64>(target.address, 0);
    return position;
  }
  const linbits = linbitsOf(table);
  const lengths = lengthsOf(table);
  const symbols = symbolsOf(book);
  tails[ESCAPE] = linbits + 1;
  tails[16 + ESCAPE] = (2 << linbits) - 1;
  // The other stages have pushed the lengths out of the cache, and each miss would hold up the chain.
  preload(lengths.address, 1 << PAIR_WIDTH);
  while (target !== end) {
    let word = peek(position);
    let index = i32(word >> (64 - PAIR_WIDTH));
    if (linbits === 0) {
      do {
        const length = load<u8>(lengths.from(index).address);
        if (length === 0) break;
        const symbol = i32(symbols[index]);
        const rotated = rotl(word, u64(length));
        position += length;
        word = peek(position);
        index = i32(rotated >> (64 - PAIR_WIDTH));
        store<u64>(target.address, load<u64>(pairs.from(2 * (4 * symbol + (i32(rotated) & 3))).address));
        target = target.from(2);
      } while (target !== end);
    } else {
      do {
        const length = load<u8>(lengths.from(index).address);
        if (length === 0) break;
        const symbol = i32(symbols[index]);
        const rotated = rotl(word, u64(length));
        position += length;
        word = peek(position);
        index = i32(rotated >> (64 - PAIR_WIDTH));
        storeWithTail(target, symbol, i32(rotated));
        target = target.from(2);
      } while (target !== end);
    }
    if (target === end) break;
    position = readLongPair(books[book], linbits, position, target);
    target = target.from(2);
  }
  return position;
}

/** Reads quadruples from `line` on, as long as they end within the block. Returns the line after them. */
function readQuads(block: Block, position: i32, values: Floats, line: i32): i32 {
  const codes = books[FIRST_QUAD_BOOK + block.quadTable];
  const end = block.end;
  let word = peek(position);
  for (let rotated = word; line < LINES; line += 4) {
    const slot = codes[i32(rotated >> (64 - QUAD_WIDTH))];
    rotated = rotl(word, u64(slot));
    position += lengthOf(slot);
    if (position > end) return line;
    word = peek(position);
    values.setVec(line, quads.vec(4 * (16 * symbolOf(slot) + (i32(rotated) & 15))));
  }
  return LINES;
}

/** Reads from the bit `position` on, and sets `block.lines`. Returns false if the pairs run past the block's end. */
export function readLines(block: Block, position: i32, values: Floats): bool {
  for (let region = 0, line = 0; region < 3; region++) {
    const end = min(region === 0 ? block.firstEnd : region === 1 ? block.secondEnd : LINES, block.pairsEnd);
    const table = (block.tables >> (10 - 5 * region)) & 31;
    position = readPairs(table, position, values.from(line), values.from(end));
    line = end;
  }
  if (position > block.end) return false;
  block.lines = readQuads(block, position, values, block.pairsEnd);
  return true;
}
