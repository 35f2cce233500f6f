// The side information of layer III (ISO/IEC 11172-3, 2.4.1.7, and ISO/IEC 13818-3, 2.4.1.7).

import { reader } from '../../entropy/msb-reader';
import { Bytes, Row, Words } from '../../memory/views';
import { LINES, LONG_BANDS, longWidths, SHORT_BANDS, SUBBAND_LINES, shortWidths } from '../bands';
import { BlockType } from '../block-types';
import { header, RATES } from '../header';

/** The room for a byte for each band of a block. There are up to 39, and they are written eight at a time. */
export const MAX_BANDS = 48;
/** A frame has up to two granules of two channels. */
export const MAX_BLOCKS = 4;
/** The short bands of a mixed block start with this one. */
const FIRST_MIXED_BAND = 3;

/** One channel of one granule. */
@unmanaged
export class Block {
  /** Where the bits of its scale factors and lines start and end in the frame's main data. */
  start: i32;
  end: i32;
  globalGain: i32;
  scalefacCompress: i32;
  /** A step of a scale factor is 2 to this power in steps of the global gain. */
  scalefacShift: i32;
  hasPreemphasis: bool;
  /** A bit for each of the four groups of scale factors that is taken from the granule before, the first at the top. */
  sharedGroups: i32;
  /** Three bits for each short window, the first at the top. */
  subblockGains: i32;
  type: BlockType;
  /** The lowest subbands, which have a normal window whatever the type is. */
  mixedSubbands: i32;

  /** The lines in each band, in the order of the stream. A short band is there three times, once for each window. */
  widths: Bytes;
  bands: i32;
  /** The long bands, which come first, and the lines in them. */
  longBands: i32;
  longLines: i32;

  /** The lines at which the three regions of pairs end. */
  firstEnd: i32;
  secondEnd: i32;
  pairsEnd: i32;
  /** Five bits for the table of each region, the first at the top. */
  tables: i32;
  quadTable: i32;
  /** Once the block is decoded, all lines from this one on are 0. */
  lines: i32;
}

const BLOCK_BYTES = (i32(offsetof<Block>()) + 15) & ~15;
/** The blocks of the frame, in the order of the stream. */
export const blocks = changetype<Row<Block>>(memory.data(MAX_BLOCKS * BLOCK_BYTES, 16));
const shortLayouts = changetype<Bytes>(memory.data(MAX_BLOCKS * MAX_BANDS, 16));

export function blockCount(): i32 {
  return header.isLowRate ? header.channels : 2 * header.channels;
}

/** For each rate, the line at which each long band starts. Regions may end up to two bands beyond the last. */
const STARTS = LONG_BANDS + 3;
const bandStarts = changetype<Words>(memory.data(RATES * STARTS * 2, 16));

export function prepareSideInfo(): void {
  for (let rate = 0; rate < RATES; rate++) {
    for (let band = 0, line = 0; band < STARTS; band++) {
      bandStarts[rate * STARTS + band] = u16(line);
      if (band < LONG_BANDS) line += longWidths(rate)[band];
    }
  }
}

/** The lines in the first `bands` long bands. */
function linesBelow(bands: i32): i32 {
  return bandStarts[header.rate * STARTS + bands];
}

function layOutShort(block: Block, longBands: i32, widths: Bytes): void {
  let count = 0;
  for (; count < longBands; count++) widths[count] = block.widths[count];
  for (let band = longBands > 0 ? FIRST_MIXED_BAND : 0; band < SHORT_BANDS; band++) {
    for (let window = 0; window < 3; window++) widths[count++] = shortWidths(header.rate)[band];
  }
  block.widths = widths;
  block.bands = count;
  block.longBands = longBands;
  block.longLines = linesBelow(longBands);
}

/** Takes the 22 bits of a block whose window is not the normal one. */
function setSwitched(block: Block, bits: i32, layout: Bytes): void {
  const isMixed = (bits & (1 << 19)) !== 0;
  const mixedBands = header.isLowRate ? 6 : 8;
  // These are 36 lines, or 72 at 8 kHz. The first three short bands have as many.
  const mixedLines = linesBelow(mixedBands);
  block.type = bits >> 20;
  block.mixedSubbands = isMixed ? mixedLines / SUBBAND_LINES : 0;
  block.tables = ((bits >> 9) & 1023) << 5;
  block.subblockGains = bits & 511;
  block.firstEnd = block.type === BlockType.Short ? mixedLines : linesBelow(8);
  block.secondEnd = LINES;
  if (block.type === BlockType.Short) layOutShort(block, isMixed ? mixedBands : 0, layout);
}

/** Takes the 22 bits of a block with the normal window. */
function setNormal(block: Block, bits: i32): void {
  const firstBands = ((bits >> 3) & 15) + 1;
  block.type = BlockType.Normal;
  block.mixedSubbands = 0;
  block.tables = bits >> 7;
  block.firstEnd = linesBelow(firstBands);
  block.secondEnd = linesBelow(firstBands + (bits & 7) + 1);
}

/** Returns whether the fields are possible. */
function readBlock(block: Block, start: i32, layout: Bytes): bool {
  const sizes = i32(reader.read(29));
  block.start = start;
  block.end = start + (sizes >> 17);
  block.pairsEnd = 2 * ((sizes >> 8) & 511);
  block.globalGain = sizes & 255;
  block.scalefacCompress = reader.read(header.isLowRate ? 9 : 4);

  block.widths = longWidths(header.rate);
  block.bands = LONG_BANDS;
  block.longBands = LONG_BANDS;
  block.longLines = LINES;
  const windows = i32(reader.read(23));
  const isSwitched = windows >> 22 !== 0;
  if (isSwitched) setSwitched(block, windows & 0x3fffff, layout);
  else setNormal(block, windows);

  const flags = i32(reader.read(header.isLowRate ? 2 : 3));
  block.hasPreemphasis = (flags & 4) !== 0;
  block.scalefacShift = 1 + ((flags >> 1) & 1);
  block.quadTable = flags & 1;
  return block.pairsEnd <= LINES && !(isSwitched && block.type === BlockType.Normal);
}

/** Fills `blocks`. Returns the bytes by which the main data starts before the frame's own, or -1 after damage. */
export function readSideInfo(): i32 {
  const channels = header.channels;
  const back = i32(reader.read(header.isLowRate ? 8 : 9));
  // The private bits are skipped.
  reader.position += header.isLowRate ? channels : 7 - 2 * channels;
  const shared = i32(reader.read(header.isLowRate ? 0 : 4 * channels));
  const count = blockCount();
  for (let i = 0, start = 0; i < count; i++) {
    const block = blocks.at(i);
    if (!readBlock(block, start, shortLayouts.from(i * MAX_BANDS))) return -1;
    const canShare = i >= channels && block.type !== BlockType.Short;
    block.sharedGroups = canShare ? (shared >> (4 * (count - 1 - i))) & 15 : 0;
    start = block.end;
  }
  return back;
}
