// Quantizes the lines of a channel, and chooses the books. A section of bands with one book has a header, and the
// Viterbi algorithm finds the books with the least bits for headers and lines, for all 16 books at once.

import { Ints, Words } from '../../memory/views';
import { MAX_BANDS } from '../../psychoacoustics/layout';
import { Book } from '../codebooks';
import { Channel } from './channel';
import { IMPOSSIBLE, PAIR_COSTS, QUAD_COSTS } from './codes';
import { Element } from './element';
import { leastOf, MULTIPLIERS, quantizeBand, trial, tryBand } from './quantize';

/** The factor of a band that is silent. If it joins a section with lines, it repeats the factor before it. */
export const ANY_FACTOR = -1;

const bookCosts = changetype<Words>(memory.data(24 * 2, 16));
/** For each band, a bit for each book whose best path starts a section there. */
const sectionStarts = changetype<Ints>(memory.data(4 * MAX_BANDS, 16));
/** For each band, the book of the best path that ends with it. */
const bestBooks = changetype<Ints>(memory.data(4 * MAX_BANDS, 16));

/** The bits of the field for a section's length. */
export function lengthBits(element: Element): i32 {
  return element.isShort ? 3 : 5;
}

/** Quantizes a band, and fills `bookCosts`. */
function finishBand(element: Element, channel: Channel, index: i32): void {
  const band = channel.bands.at(index);
  const start = element.starts[index];
  const count = element.starts[index + 1] - start;
  if (band.book === Book.Noise) {
    bookCosts.setVec(0, i16x8.splat(IMPOSSIBLE));
    bookCosts.setVec(8, i16x8.splat(IMPOSSIBLE));
    bookCosts[Book.Noise] = 0;
    return;
  }
  const multiplier: f32 = band.book === Book.Zero ? 0 : MULTIPLIERS[band.factor];
  quantizeBand(
    channel.lines.from(start),
    channel.powers.from(start),
    count,
    multiplier,
    channel.quantized.from(start),
  );
  if (band.book === Book.Zero) {
    // In any book but the first, the repeated factor takes a bit.
    const quads = i16x8.splat(i16(count >> 2));
    trial.quadCosts = i16x8.add_sat_u(i16x8.mul(QUAD_COSTS.vec(0), quads), i16x8(0, 1, 1, 1, 1, -1, -1, -1));
    trial.pairCosts = i16x8.add_sat_u(
      i16x8.mul(PAIR_COSTS.vec(0), i16x8.add(quads, quads)),
      i16x8(1, 1, 1, 1, 1, 1, 1, -1),
    );
    band.factor = ANY_FACTOR;
  } else tryBand(channel.powers.from(start), channel.roots.from(start), count, multiplier, band.peak);
  trial.listCosts(bookCosts);
}

function laneMask(low: v128, high: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** Sets the books of the `sentBands` of the group whose bands start at `first`. */
export function chooseSections(element: Element, channel: Channel, first: i32): void {
  const header = i16x8.splat(i16(4 + lengthBits(element)));
  // These are the costs of the best path in each book, above that of the best of all.
  let low = i16x8.splat(IMPOSSIBLE);
  let high = low;
  for (let place = 0; place < element.sentBands; place++) {
    finishBand(element, channel, first + place);
    sectionStarts[place] = laneMask(i16x8.gt_u(low, header), i16x8.gt_u(high, header));
    low = i16x8.add_sat_u(i16x8.min_u(low, header), bookCosts.vec(0));
    high = i16x8.add_sat_u(i16x8.min_u(high, header), bookCosts.vec(8));
    const least = i16x8.splat(i16(leastOf(i16x8.min_u(low, high))));
    bestBooks[place] = ctz(laneMask(i16x8.eq(low, least), i16x8.eq(high, least)));
    low = i16x8.sub(low, least);
    high = i16x8.sub(high, least);
  }
  for (let place = element.sentBands - 1, book = -1; place >= 0; place--) {
    if (book < 0) book = bestBooks[place];
    channel.bands.at(first + place).book = book;
    if (((sectionStarts[place] >> book) & 1) !== 0) book = -1;
  }
}
