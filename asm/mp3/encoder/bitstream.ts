// Writes the side information and the main data of a frame (ISO/IEC 11172-3, 2.4.1.7, and ISO/IEC 13818-3, 2.4.1.7).

import { writer } from '../../entropy/msb-writer';
import { Bytes, Ints } from '../../memory/views';
import { BlockType } from '../block-types';
import { header } from '../header';
import { BOOK_OF_TABLE, ESCAPE, FIRST_QUAD_BOOK, linbitsOf } from '../huffman-codes';
import { Block, blockAt } from './block';
import { codesOf } from './code-tables';
import { bitsOfGroup, groupSizes, isShared } from './gain-search';
import { quadAt } from './regions';

function writeBlockInfo(block: Block): void {
  writer.write((block.bits << 17) | (block.pairsEnd << 7) | block.globalGain, 29);
  writer.write(block.scalefacCompress, header.isLowRate ? 9 : 4);
  if (block.type === BlockType.Normal) writer.write((block.tables << 7) | block.regionCounts, 23);
  else writer.write((1 << 22) | (block.type << 20) | ((block.tables >> 5) << 9) | block.subblockGains, 23);
  const flags = (i32(block.hasPreemphasis) << 2) | ((block.scalefacShift - 1) << 1) | block.quadTable;
  writer.write(flags, header.isLowRate ? 2 : 3);
}

/** The main data of the `count` blocks starts `back` bytes before the frame's own. Eight bytes beyond the end are changed. */
export function writeSideInfo(target: Bytes, count: i32, back: i32): void {
  const channels = header.channels;
  writer.start(target);
  writer.write(back, header.isLowRate ? 8 : 9);
  // The private bits are 0.
  writer.write(0, header.isLowRate ? channels : 7 - 2 * channels);
  for (let index = channels; index < count; index++) writer.write(blockAt(index).sharedGroups, 4);
  for (let index = 0; index < count; index++) writeBlockInfo(blockAt(index));
}

function writeScalefactors(block: Block): void {
  const sizes = groupSizes(block);
  for (let group = 0, first = 0; group < 4; first += sizes[group++]) {
    if (isShared(block, group)) continue;
    const bits = bitsOfGroup(block, group);
    for (let band = first; band < first + i32(sizes[group]); band++)
      writer.write(block.band(band).scalefactor, bits);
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
    writer.write(code >> 5, code & 31);
    writer.write((xRest << yBits) | yRest, xBits + yBits);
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
    writer.write(bits, (codes[symbol] & 31) + popcnt(symbol));
  }
}

/** Writes the scale factors and the lines of `count` blocks. Eight bytes beyond the end are changed. */
export function writeMainData(target: Bytes, count: i32): void {
  writer.start(target);
  for (let index = 0; index < count; index++) {
    const block = blockAt(index);
    writeScalefactors(block);
    writePairs(block, 0, block.firstEnd, block.tables >> 10);
    writePairs(block, block.firstEnd, block.secondEnd, (block.tables >> 5) & 31);
    writePairs(block, block.secondEnd, block.pairsEnd, block.tables & 31);
    writeQuads(block);
  }
}
