// Reads spectral_data. The Huffman codes go straight to finished lines: each waits for the one before, which leaves
// the processor idle enough to do the signs, the powers and the gains on the side.

import { lowHalves, mul, zeros } from '../../dsp/simd';
import { lengthOf, Slots } from '../../entropy/huffman';
import { findMsbCode } from '../../entropy/msb-huffman';
import { reader } from '../../entropy/msb-reader';
import { Floats, Ints } from '../../memory/views';
import { Book } from '../codebooks';
import { POWERS } from '../quantizer';
import { peek } from './bits';
import { bitsOf, ESCAPE, PAIRS, PLAIN, placeOf, QUADS, tableOf, WIDTH } from './huffman';
import { LineOrder, Quad } from './line-order';
import { Sections } from './sections';

/** An escape starts with up to so many ones. */
const MAX_ESCAPE_ONES = 8;

/** Whether an escape has had more. */
let isDamaged = false;

function slotAt(table: Slots, bits: u64): u32 {
  return table[i32(bits >>> (64 - WIDTH))];
}

function pairAt(slot: u32, bits: u64): v128 {
  return v128.load64_zero(PAIRS.from(2 * placeOf(slot, bits)).address);
}

/** Reads codes of four lines from `quad` on, while they are plain. Returns the quad at which it has stopped. */
function readPlainQuads(table: Slots, quad: Quad, end: Quad, gains: Floats, spectrum: Floats): Quad {
  let position = reader.position;
  // Each code is looked up in the bits that the one before has left, while the next bits are on their way.
  let ahead = peek(position);
  do {
    const slot = slotAt(table, ahead);
    const bits = peek(position);
    if ((slot & PLAIN) === 0) break;
    ahead = bits << u64(slot);
    position += bitsOf(slot);
    quad.lines(spectrum).setVec(0, mul(QUADS.vec(4 * placeOf(slot, bits)), quad.ofBand(gains)));
    quad = quad.next;
  } while (quad.isBefore(end));
  reader.position = position;
  return quad;
}

/** The same for codes of two lines. */
function readPlainPairs(table: Slots, quad: Quad, end: Quad, gains: Floats, spectrum: Floats): Quad {
  let position = reader.position;
  let ahead = peek(position);
  do {
    const first = slotAt(table, ahead);
    const bits = peek(position);
    const rest = bits << u64(first);
    const second = slotAt(table, rest);
    if ((first & second & PLAIN) === 0) break;
    ahead = rest << u64(second);
    position += bitsOf(first + second);
    quad
      .lines(spectrum)
      .setVec(0, mul(lowHalves(pairAt(first, bits), pairAt(second, rest)), quad.ofBand(gains)));
    quad = quad.next;
  } while (quad.isBefore(end));
  reader.position = position;
  return quad;
}

/** Reads a code of any length, and returns the place of its values. */
function readCode(table: Slots): i32 {
  const bits = peek(reader.position);
  let slot = slotAt(table, bits);
  if (lengthOf(slot) === 0) slot = findMsbCode(table, WIDTH, bits);
  reader.position += bitsOf(slot);
  return placeOf(slot, bits);
}

/** Takes the bits of a line as a float. If it announces an escape, this reads that and returns the true line. */
function readEscape(line: i32): i32 {
  const powers = changetype<Ints>(POWERS);
  const isEscape = (line & i32.MAX_VALUE) === powers[ESCAPE];
  const bits = peek(reader.position);
  const allOnes = i32(clz(~bits));
  const ones = min(allOnes, MAX_ESCAPE_ONES);
  // The zero after the ones makes room for the magnitude's highest bit.
  const magnitude = i32(((bits << u64(ones)) | (u64(1) << 63)) >>> u64(59 - ones));
  isDamaged = bool(i32(isDamaged) | (i32(isEscape) & i32(allOnes > ones)));
  reader.position += select(2 * ones + 5, 0, isEscape);
  return select(powers[magnitude] | (line & i32.MIN_VALUE), line, isEscape);
}

/** Reads four lines whose codes may be long or have escapes. */
function readAny(book: i32): v128 {
  const table = tableOf(book);
  if (book < Book.FirstPair) return QUADS.vec(4 * readCode(table));
  const first = changetype<Ints>(PAIRS).from(2 * readCode(table));
  const a = readEscape(first[0]);
  const b = readEscape(first[1]);
  const second = changetype<Ints>(PAIRS).from(2 * readCode(table));
  const c = readEscape(second[0]);
  return i32x4(a, b, c, readEscape(second[1]));
}

/** Fills the whole spectrum. Bands of noise or of intensity stereo get zeros. Returns false if the data is damaged. */
export function readLines(sections: Sections, order: LineOrder, spectrum: Floats): bool {
  const gains = sections.gains;
  isDamaged = false;
  for (let index = 0; index < sections.count; index++) {
    const section = sections.at(index);
    const book = section.book;
    const end = order.at(section.end);
    let quad = order.at(section.start);
    if (book === Book.Zero || book > Book.Escape) {
      for (; quad.isBefore(end); quad = quad.next) quad.lines(spectrum).setVec(0, zeros());
      continue;
    }
    do {
      quad =
        book < Book.FirstPair
          ? readPlainQuads(tableOf(book), quad, end, gains, spectrum)
          : readPlainPairs(tableOf(book), quad, end, gains, spectrum);
      if (quad === end) break;
      const lines = readAny(book);
      quad.lines(spectrum).setVec(0, mul(lines, quad.ofBand(gains)));
      quad = quad.next;
    } while (quad.isBefore(end));
  }
  return !isDamaged && !reader.overran;
}
