// Raw deflate (RFC 1951), which unpacks the other modules. Their first use waits for it, and cold wasm is several
// times as fast as cold JavaScript. The input is the build's own output, so nothing here validates it.

import { BitReader, peekBits } from '../entropy/bits';
import { Bytes, Words } from '../memory/views';

const STORED = 0;
const FIXED = 1;
const END_OF_BLOCK = 256;
const LONGEST_COPY = 285;

// The first three pages are the work area.
const reader = changetype<BitReader>(2048);
const lengths = changetype<Bytes>(3072);
const literals = changetype<Words>(1 << 16);
const distances = changetype<Words>(2 << 16);

const LENGTH_ORDER = changetype<Bytes>(
  memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]),
);

/**
 * For every value of the next bits, the symbol that they start with (times 16) and its length. Returns the mask of
 * those bits. Codes are sent top bit first, so `code` counts with its bits reversed, and wraps when none is left.
 */
function fillTable(table: Words, sizes: Bytes, count: i32): i32 {
  let size = 1;
  for (let length = 1, code = 0; length < 16; length++) {
    table.from(size).copy(table, size);
    size <<= 1;
    for (let symbol = 0; symbol < count; symbol++) {
      if (sizes[symbol] !== length) continue;
      table[code] = u16((symbol << 4) | length);
      let bit = size >> 1;
      for (; code & bit; bit >>= 1) code ^= bit;
      code |= bit;
      if (bit === 0) return size - 1;
    }
  }
  return size - 1;
}

function readSymbol(table: Words, mask: i32): i32 {
  const entry = i32(table[i32(peekBits(reader.bytes, reader.position)) & mask]);
  reader.position += entry & 15;
  return entry >> 4;
}

/** Length and distance symbols come in groups of 2^`groupBits`, each with one more extra bit. */
function expand(symbol: i32, groupBits: i32): i32 {
  const extra = max((symbol >> groupBits) - 1, 0);
  return ((symbol - (extra << groupBits)) << extra) + reader.read(extra);
}

function readLengths(count: i32): void {
  const given = reader.read(4) + 4;
  for (let i = 0; i < 19; i++) lengths[LENGTH_ORDER[i]] = u8(reader.read(i < given ? 3 : 0));
  const mask = fillTable(literals, lengths, 19);
  for (let i = 0; i < count; ) {
    const symbol = readSymbol(literals, mask);
    const length = symbol < 16 ? symbol : symbol === 16 ? i32(lengths[i - 1]) : 0;
    const repeats = symbol < 16 ? 1 : symbol === 18 ? reader.read(7) + 11 : reader.read(symbol - 14) + 3;
    for (const end = i + repeats; i < end; i++) lengths[i] = u8(length);
  }
}

function codedBlock(type: i32, output: Bytes, at: i32): i32 {
  const literalCount = type === FIXED ? 288 : reader.read(5) + 257;
  const distanceCount = type === FIXED ? 32 : reader.read(5) + 1;
  if (type !== FIXED) readLengths(literalCount + distanceCount);
  else for (let i = 0; i < 320; i++) lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5;
  const literalMask = fillTable(literals, lengths, literalCount);
  const distanceMask = fillTable(distances, lengths.from(literalCount), distanceCount);
  while (true) {
    const symbol = readSymbol(literals, literalMask);
    if (symbol === END_OF_BLOCK) return at;
    if (symbol < END_OF_BLOCK) output[at++] = u8(symbol);
    else {
      const end = at + (symbol === LONGEST_COPY ? 258 : expand(symbol - 257, 2) + 3);
      const distance = expand(readSymbol(distances, distanceMask), 1) + 1;
      if (distance >= 16) for (; at < end; at += 16) output.setVec(at, output.vec(at - distance));
      else for (; at < end; at++) output[at] = output[at - distance];
      at = end;
    }
  }
}

/** Both lie above the first three pages, with 16 bytes to spare. */
export function inflate(input: Bytes, output: Bytes): void {
  reader.start(input);
  for (let at = 0, last = 0; last === 0; ) {
    last = reader.read(1);
    const type = reader.read(2);
    if (type !== STORED) at = codedBlock(type, output, at);
    else {
      const start = reader.bytes.from(((reader.position + 7) >> 3) + 4);
      const length = i32(load<u16>(start.from(-4).address));
      output.from(at).copy(start, length);
      at += length;
      reader.start(start.from(length));
    }
  }
}
