// Decodes the lines of layer III to their values before the gain, which are ±n^(4/3) (ISO/IEC 11172-3, 2.4.3.4.6).

import { exp2, log2 } from '../../dsp/math';
import { lengthOf, Slots, symbolOf } from '../../entropy/huffman';
import { addMsbCode, findMsbCode } from '../../entropy/msb-huffman';
import { Bytes, Floats, View } from '../../memory/views';
import { LINES } from '../bands';
import {
  BOOK_OF_TABLE,
  BOOK_SIZES,
  BOOKS,
  CODE_LENGTHS,
  FIRST_QUAD_BOOK,
  LINBITS,
  NO_BOOK,
  SYMBOLS,
} from '../huffman-codes';
import { MAX_MAIN_BYTES, mainData } from './reservoir';
import { Block } from './side-info';

const WIDTH = 10;
const MAX_MAGNITUDE = 15 + 8191;

const slots = changetype<Slots>(memory.data(4 * 22000, 16));
const books = changetype<View<Slots>>(memory.data(4 * BOOKS, 16));
const powers = changetype<Floats>(memory.data(4 * (MAX_MAGNITUDE + 1), 16));
const pairs = changetype<Floats>(memory.data(256 * 4 * 8, 16));
const quads = changetype<Floats>(memory.data(16 * 16 * 16, 16));
const MIRROR_BYTES = MAX_MAIN_BYTES + 2048;
const mirror = changetype<Bytes>(memory.data(MIRROR_BYTES, 16));

function setValues(target: Floats, symbol: i32, count: i32, bits: i32, signs: i32): void {
  for (let i = count - 1; i >= 0; i--, symbol >>= bits) {
    const magnitude = symbol & ((1 << bits) - 1);
    target[i] = magnitude !== 0 && (signs & 1) !== 0 ? -powers[magnitude] : powers[magnitude];
    if (magnitude !== 0) signs >>= 1;
  }
}

export function prepareHuffman(): void {
  for (let n = 1; n <= MAX_MAGNITUDE; n++) powers[n] = f32(exp2((log2(f64(n)) * 4) / 3));
  for (let i = 0; i < 1024; i++) setValues(pairs.from(2 * i), i >> 2, 2, 4, i & 3);
  for (let i = 0; i < 256; i++) setValues(quads.from(4 * i), i >> 4, 4, 1, i & 15);
  let table = slots;
  for (let book = 0, at = 0; book < BOOKS; book++) {
    let size = 1 << WIDTH;
    for (let code: u32 = 0, end = at + BOOK_SIZES[book]; at < end; at++) {
      const length = i32(CODE_LENGTHS[at]);
      size = addMsbCode(table, WIDTH, size, code, length, SYMBOLS[at]);
      code += 1 << (32 - length);
    }
    for (let i = 0; i < size; i++) {
      const symbol = symbolOf(table[i]);
      if (lengthOf(table[i]) === 0) continue;
      table[i] += book >= FIRST_QUAD_BOOK ? popcnt(symbol) : i32(symbol > 15) + i32((symbol & 15) !== 0);
    }
    books[book] = table;
    table = table.from(size);
  }
}

export function mirrorMainData(count: i32): void {
  for (let i = 0; i < count; i += 16) {
    const x = mainData.vec(i);
    mirror.setVec(
      MIRROR_BYTES - 16 - i,
      v128.shuffle<u8>(x, x, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0),
    );
  }
}

function peek(position: i32): u64 {
  return load<u64>(mirror.from(MIRROR_BYTES - 8 - (position >> 3)).address) << u64(position & 7);
}

function readPairs(table: i32, position: i32, values: Floats, count: i32): i32 {
  const book = BOOK_OF_TABLE[table];
  if (book === NO_BOOK) {
    values.clear(count);
    return position;
  }
  const codes = books[book];
  const linbits = table < 16 ? 0 : i32(LINBITS[table - 16]);
  for (let i = 0; i < count; i += 2) {
    let bits = peek(position);
    const slot = findMsbCode(codes, WIDTH, bits);
    let x = symbolOf(slot) >> 4;
    let y = symbolOf(slot) & 15;
    if (linbits === 0 || (x < 15 && y < 15)) {
      store<u64>(
        values.from(i).address,
        load<u64>(pairs.from(8 * symbolOf(slot) + 2 * (i32(rotl(bits, u64(slot))) & 3)).address),
      );
      position += lengthOf(slot);
      continue;
    }
    position += lengthOf(slot) - i32(x !== 0) - i32(y !== 0);
    bits = peek(position);
    if (x === 15) {
      x += i32(bits >> u64(64 - linbits));
      position += linbits;
      bits = peek(position);
    }
    values[i] = i64(bits) < 0 ? -powers[x] : powers[x];
    position += i32(x !== 0);
    bits = peek(position);
    if (y === 15) {
      y += i32(bits >> u64(64 - linbits));
      position += linbits;
      bits = peek(position);
    }
    values[i + 1] = i64(bits) < 0 ? -powers[y] : powers[y];
    position += i32(y !== 0);
  }
  return position;
}

/** Reads from the bit `position` on, and sets `block.lines`. Returns false if the pairs run past the block's end. */
export function readLines(block: Block, position: i32, values: Floats): bool {
  let line = 0;
  for (let region = 0; region < 3; region++) {
    const end = min(region === 0 ? block.firstEnd : region === 1 ? block.secondEnd : LINES, block.pairsEnd);
    position = readPairs((block.tables >> (10 - 5 * region)) & 31, position, values.from(line), end - line);
    line = end;
  }
  if (position > block.end) return false;
  const codes = books[FIRST_QUAD_BOOK + block.quadTable];
  for (; line < LINES; line += 4) {
    const bits = peek(position);
    const slot = codes[i32(bits >> (64 - WIDTH))];
    position += lengthOf(slot);
    if (position > block.end) break;
    values.setVec(line, quads.vec(64 * symbolOf(slot) + 4 * (i32(rotl(bits, u64(slot))) & 15)));
  }
  block.lines = min(line, LINES);
  return true;
}
