// Writes the side information and the main data of a frame (ISO/IEC 11172-3, 2.4.1.7, and ISO/IEC 13818-3, 2.4.1.7).

import { Bytes, Ints } from '../../memory/views';
import { BlockType } from '../block-types';
import { header } from '../header';
import { BOOK_OF_TABLE, ESCAPE, FIRST_QUAD_BOOK, linbitsOf } from '../huffman-codes';
import { Block, blockAt } from './block';
import { codesOf } from './code-tables';
import { bitsOfGroup, groupSizes, isShared } from './gain-search';
import { quadAt } from './regions';

let cursor: usize = 0;
let pending: u64 = 0;
let pendingBits = 0;
function start(target: Bytes): void {
  cursor = target.address;
  pendingBits = 0;
}
function put(value: u64, bits: i32): void {
  pending = (pending << bits) | value;
  const total = pendingBits + bits;
  store<u64>(cursor, bswap<u64>((pending << 1) << (63 - total)));
  cursor += total >> 3;
  pendingBits = total & 7;
}

function writeBlockInfo(block: Block): void {
  put((block.bits << 17) | (block.pairsEnd << 7) | block.globalGain, 29);
  put(block.scalefacCompress, header.isLowRate ? 9 : 4);
  if (block.type === BlockType.Normal) put((block.tables << 7) | block.regionCounts, 23);
  else put((1 << 22) | (block.type << 20) | ((block.tables >> 5) << 9) | block.subblockGains, 23);
  const flags = (i32(block.hasPreemphasis) << 2) | ((block.scalefacShift - 1) << 1) | block.quadTable;
  put(flags, header.isLowRate ? 2 : 3);
}

/** The main data of the `count` blocks starts `back` bytes before the frame's own. Eight bytes beyond the end are changed. */
export function writeSideInfo(target: Bytes, count: i32, back: i32): void {
  const channels = header.channels;
  start(target);
  put(back, header.isLowRate ? 8 : 9);
  // The private bits are 0.
  put(0, header.isLowRate ? channels : 7 - 2 * channels);
  for (let index = channels; index < count; index++) put(blockAt(index).sharedGroups, 4);
  for (let index = 0; index < count; index++) writeBlockInfo(blockAt(index));
}

function writeScalefactors(block: Block): void {
  const sizes = groupSizes(block);
  for (let group = 0, first = 0; group < 4; first += sizes[group++]) {
    if (isShared(block, group)) continue;
    const bits = bitsOfGroup(block, group);
    let factors: u64 = 0;
    for (let band = first; band < first + i32(sizes[group]); band++)
      factors = (factors << bits) | block.band(band).scalefactor;
    put(factors, bits * sizes[group]);
  }
}

function writePairs(block: Block, from: i32, to: i32, table: i32): void {
  if (table === 0) return;
  const codes = codesOf(BOOK_OF_TABLE[table]);
  const linbits = linbitsOf(table);
  const signs = changetype<Ints>(block.spectrum);
  for (let line = from; line < to; line += 2) {
    const x = block.values[line];
    const y = block.values[line + 1];
    const code = codes[16 * min(x, ESCAPE) + min(y, ESCAPE)];
    const xBits = select(linbits, 0, x >= ESCAPE) + i32(x !== 0);
    const yBits = select(linbits, 0, y >= ESCAPE) + i32(y !== 0);
    const xRest = (max(x - ESCAPE, 0) << 1) | ((signs[line] >>> 31) & i32(x !== 0));
    const yRest = (max(y - ESCAPE, 0) << 1) | ((signs[line + 1] >>> 31) & i32(y !== 0));
    put((u64(code >> 5) << (xBits + yBits)) | u64((xRest << yBits) | yRest), (code & 31) + xBits + yBits);
  }
}

function writeQuads(block: Block): void {
  const codes = codesOf(FIRST_QUAD_BOOK + block.quadTable);
  const signs = changetype<Ints>(block.spectrum);
  for (let line = block.pairsEnd; line < block.quadsEnd; line += 4) {
    const symbol = quadAt(block.values, line);
    let bits = codes[symbol] >> 5;
    for (let i = line; i < line + 4; i++)
      bits = (bits << block.values[i]) | ((signs[i] >>> 31) & block.values[i]);
    put(bits, (codes[symbol] & 31) + popcnt(symbol));
  }
}

/** Writes the scale factors and the lines of `count` blocks. Eight bytes beyond the end are changed. */
export function writeMainData(target: Bytes, count: i32): void {
  start(target);
  for (let index = 0; index < count; index++) {
    const block = blockAt(index);
    writeScalefactors(block);
    writePairs(block, 0, block.firstEnd, block.tables >> 10);
    writePairs(block, block.firstEnd, block.secondEnd, (block.tables >> 5) & 31);
    writePairs(block, block.secondEnd, block.pairsEnd, block.tables & 31);
    writeQuads(block);
  }
}
