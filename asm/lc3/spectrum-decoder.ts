// Decodes the quantised spectrum into `magnitudes` and `signs`.
//
// Whether a symbol is an escape cannot be predicted, so the loop takes one symbol a turn and has no
// branch on it. Its pace is that of the division and the two look-ups; the raw bits are read meanwhile.

import { ArithmeticDecoder, shiftIn } from '../entropy/arithmetic-decoder';
import { intervalOf, PRECISION, renormalisation, symbolAt } from '../entropy/arithmetic-model';
import { BitReader, peekBits } from '../entropy/bits';
import { Bytes, Longs, Words } from '../memory/views';
import { Frame } from './frame';
import { magnitudes, signs } from './lines';
import { Mode } from './mode';
import { lowerPairs, rateContext, UPPER_HALF } from './models';
import { CONTEXT_MODELS } from './tables/models';

/** What a pair adds to the context: 16 symbols for each of 0, 1, 2 and more escapes. */
// biome-ignore format: a row for each number of escapes
const CONTEXT_STEPS = changetype<Bytes>(memory.data<u8>([
  1, 2, 3, 4, 2, 3, 4, 5, 3, 4, 5, 6, 4, 5, 6, 7,
  1, 3, 5, 7, 3, 5, 7, 9, 5, 7, 9, 11, 7, 9, 11, 13,
  14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14,
  15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 0,
]));

/** A pair of digits, one in each half of a word: for the 16 symbols, then for two raw bits. */
// biome-ignore format: a row for each second digit
const DIGITS = changetype<Longs>(memory.data<u32>([
  0, 0, 1, 0, 2, 0, 3, 0,
  0, 1, 1, 1, 2, 1, 3, 1,
  0, 2, 1, 2, 2, 2, 3, 2,
  0, 3, 1, 3, 2, 3, 3, 3,
  0, 0, 1, 0, 0, 1, 1, 1,
], 8));

/**
 * Returns false for a damaged frame. Lines from `frame.lines` on are left as they were. `watch` is 0, or
 * LC3plus's `FragileBlock`, which follows the bytes that are read and may end the spectrum early.
 */
export function decodeSpectrum<Watch>(
  mode: Mode,
  frame: Frame,
  decoder: ArithmeticDecoder,
  reader: BitReader,
  watch: Watch,
): bool {
  const maxEscapes = mode.highResolution ? 22 : 14;
  const firstRawPlane = i32(frame.lsbMode);
  const raw = reader.bytes;
  let position = reader.position;
  let low = decoder.low;
  let range = decoder.range;
  let next = decoder.next;
  let context = 0;
  let plane = 0;
  let level = 0;
  let both: u64 = 0;
  let pair = 0;
  for (let region = 0; region <= UPPER_HALF; region += UPPER_HALF) {
    const models = CONTEXT_MODELS.from(4 * (rateContext(mode, frame.bytes) + region));
    const end = region === 0 ? min(lowerPairs(mode), frame.lines >> 1) : frame.lines >> 1;
    while (pair < end) {
      const model = i32(models[4 * context + level]);
      const unit = range >>> PRECISION;
      const slot = low / unit;
      if (slot >>> PRECISION !== 0 || plane > maxEscapes) {
        if (isReference<Watch>()) return watch.stopsAt(pair, next, 0, position);
        return false;
      }
      const symbol = symbolAt(model, slot);
      const interval = intervalOf(model, symbol);
      range = unit * interval.width;
      const shift = renormalisation(range);
      range <<= shift;
      if (isReference<Watch>()) if (watch.stopsAt(pair, next, shift >>> 3, position)) return true;
      low = shiftIn(low - unit * interval.start, next, shift);
      next = next.from(-i32(shift >>> 3));

      const escaped = -(symbol >> 4);
      const bits = i32(peekBits(raw, position));
      const planeMask = escaped & -i32(plane >= firstRawPlane);
      both |= DIGITS[symbol + (bits & 3 & planeMask)] << u64(plane);
      const hasA = i32(u32(both) !== 0);
      position += (planeMask & 2) | ((hasA + i32(both >>> 32 !== 0)) & ~escaped);
      changetype<Longs>(magnitudes)[pair] = both;
      changetype<Words>(signs)[pair] = u16((bits & 1) | (((bits >> hasA) & 1) << 8));

      context = select(context, ((context & 15) << 4) + CONTEXT_STEPS[16 * level + symbol], escaped);
      both &= u64(i64(escaped));
      plane = (plane + 1) & escaped;
      level = min(plane, 3);
      pair += 1 + escaped;
    }
  }
  decoder.low = low;
  decoder.range = range;
  decoder.next = next;
  reader.position = position;
  return true;
}
