// Divides the quantized lines of a block into regions, and gives each the Huffman table that takes the fewest bits
// (ISO/IEC 11172-3, C.1.5.4.4.3 to C.1.5.4.4.8). All 15 books are counted at once, one in each 16-bit lane.

import { largestInt, zeros } from '../../dsp/simd';
import { Ints, Words } from '../../memory/views';
import { Layout } from '../../psychoacoustics/layout';
import { LINES, LONG_BANDS } from '../bands';
import { BlockType } from '../block-types';
import { header } from '../header';
import { ESCAPE, linbitsOf } from '../huffman-codes';
import { Block, DISPUTED_BAND, DISPUTED_RATE } from './block';
import { FIRST_ESCAPE_BOOK, pairLengths, quadLengths, tableOf, unfitBooks } from './code-tables';

/** The most bands that the side information can give to the first and to the second region. */
const MAX_FIRST_BANDS = 16;
const MAX_SECOND_BANDS = 8;

/** For each long band, the bits of all pairs below it in each book. */
const sums = changetype<Words>(memory.data(2 * 16 * (LONG_BANDS + 1), 32));
/** For each long band, its largest magnitude. */
const peaks = changetype<Ints>(memory.data(4 * LONG_BANDS, 16));
/** For each long band, what `bestBook` gives for the region from there to the end of the pairs. */
const tails = changetype<Ints>(memory.data(4 * (LONG_BANDS + 1), 16));

/** The symbol of the quadruple at `line`. */
export function quadAt(values: Ints, line: i32): i32 {
  return (values[line] << 3) | (values[line + 1] << 2) | (values[line + 2] << 1) | values[line + 3];
}

/** The end of the last pair, below `end`, that has a magnitude above `limit`. */
function endAbove(values: Ints, end: i32, limit: i32): i32 {
  while (end >= 4 && !v128.any_true(i32x4.gt_s(values.vec(end - 4), i32x4.splat(limit)))) end -= 4;
  while (end > 0 && max(values[end - 1], values[end - 2]) <= limit) end -= 2;
  return end;
}

/** Finds the quadruples and their table, and returns their bits. */
function divideQuads(block: Block): i32 {
  const values = block.values;
  const end = endAbove(values, LINES, 0);
  block.pairsEnd = endAbove(values, end, 1);
  block.quadsEnd = end + ((end - block.pairsEnd) & 2);
  if (block.quadsEnd > LINES) {
    block.pairsEnd += 2;
    block.quadsEnd = LINES;
  }
  let lengths = 0;
  for (let line = block.pairsEnd; line < block.quadsEnd; line += 4)
    lengths += quadLengths[quadAt(values, line)];
  block.quadTable = i32(lengths >> 16 < (lengths & 0xffff));
  return min(lengths >> 16, lengths & 0xffff);
}

/** Fills `sums` and `peaks`, and returns the number of bands that have pairs. */
function countPairs(block: Block, layout: Layout): i32 {
  const values = block.values;
  let low = zeros();
  let high = zeros();
  let band = 0;
  for (let line = 0; line < block.pairsEnd; band++) {
    let peak = zeros();
    for (const end = min(layout.starts[band + 1], block.pairsEnd); line < end; line += 2) {
      const pair = v128.load64_zero(values.from(line).address);
      const lengths = pairLengths.from(256 * min(values[line], ESCAPE) + 16 * min(values[line + 1], ESCAPE));
      peak = i32x4.max_s(peak, pair);
      low = i16x8.add(low, lengths.vec(0));
      high = i16x8.add(high, lengths.vec(8));
    }
    peaks[band] = largestInt(peak);
    sums.setVec(16 * band + 16, low);
    sums.setVec(16 * band + 24, high);
  }
  return band;
}

/** The least bits for the bands from `from` up to `to`, whose largest magnitude is `peak`, above four bits for the book. */
function bestBook(from: i32, to: i32, peak: i32): i32 {
  if (peak === 0) return 0;
  const unfit = unfitBooks.from(16 * min(peak, ESCAPE + 1));
  const low = v128.or(i16x8.sub(sums.vec(16 * to), sums.vec(16 * from)), unfit.vec(0));
  let high = i16x8.sub(sums.vec(16 * to + 8), sums.vec(16 * from + 8));
  if (peak >= ESCAPE) {
    // The last three lanes are those of the two books with escapes, and the number of escapes.
    const escapes = i32(i16x8.extract_lane_u(high, 7));
    const first = escapes * linbitsOf(tableOf(FIRST_ESCAPE_BOOK, peak));
    const second = escapes * linbitsOf(tableOf(FIRST_ESCAPE_BOOK + 1, peak));
    high = i16x8.add(high, i16x8(0, 0, 0, 0, 0, i16(first), i16(second), 0));
  }
  high = v128.or(high, unfit.vec(8));
  let least = i16x8.min_u(low, high);
  least = i16x8.min_u(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
  least = i16x8.min_u(least, v128.shuffle<i32>(least, least, 1, 0, 3, 2));
  least = i16x8.min_u(least, v128.shuffle<i16>(least, least, 1, 0, 3, 2, 5, 4, 7, 6));
  const books = i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.eq(low, least), i16x8.eq(high, least)));
  return (i32(i16x8.extract_lane_u(least, 0)) << 4) | ctz(books);
}

/** Adds the table of the next region to `block.tables`, and returns the region's bits. */
function addRegion(block: Block, from: i32, to: i32): i32 {
  let peak = 0;
  for (let band = from; band < to; band++) peak = max(peak, peaks[band]);
  const best = bestBook(from, to, peak);
  block.tables = (block.tables << 5) | (peak === 0 ? 0 : tableOf(best & 15, peak));
  return best >> 4;
}

/** Tries every way to divide so many bands in three. Returns the ends of the first two regions, eight bits each. */
function bestDivision(bands: i32): i32 {
  tails[bands] = 0;
  for (let band = bands - 1, peak = 0; band > 0; band--) {
    peak = max(peak, peaks[band]);
    tails[band] = bestBook(band, bands, peak) >> 4;
  }
  // A region that ended at the disputed band would be read differently by different decoders.
  const avoided = header.rate === DISPUTED_RATE ? DISPUTED_BAND : 0;
  let best: i64 = (i64(i32.MAX_VALUE) << 16) | 0x102;
  for (let first = 1, firstPeak = 0; first < min(bands, MAX_FIRST_BANDS + 1); first++) {
    firstPeak = max(firstPeak, peaks[first - 1]);
    const head = bestBook(0, first, firstPeak) >> 4;
    for (let second = first + 1, peak = 0; second <= min(bands, first + MAX_SECOND_BANDS); second++) {
      peak = max(peak, peaks[second - 1]);
      const bits = head + (bestBook(first, second, peak) >> 4) + tails[second];
      if (second !== avoided) best = min(best, (i64(bits) << 16) | i64((first << 8) | second));
    }
  }
  return i32(best) & 0xffff;
}

/** Sets the regions and their tables, and returns the bits of the lines. `layout` is that of long blocks, whatever the type. */
export function chooseRegions(block: Block, layout: Layout): i32 {
  const quadBits = divideQuads(block);
  const bands = countPairs(block, layout);
  // With the other windows there are two regions. The first three short bands are as wide as the long ones counted here.
  let first = block.isShort && header.isLowRate ? 6 : 8;
  let second = LONG_BANDS;
  if (block.type === BlockType.Normal) {
    const division = bestDivision(bands);
    first = division >> 8;
    second = division & 255;
    block.regionCounts = ((first - 1) << 3) | (second - first - 1);
  }
  block.firstEnd = min(layout.starts[first], block.pairsEnd);
  block.secondEnd = min(layout.starts[second], block.pairsEnd);
  first = min(first, bands);
  second = min(second, bands);
  block.tables = 0;
  return (
    quadBits + addRegion(block, 0, first) + addRegion(block, first, second) + addRegion(block, second, bands)
  );
}
