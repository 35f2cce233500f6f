// Lays the quantised spectrum out for the two halves of a frame: symbols, and raw bits.

import { BitWriter } from '../entropy/bits';
import { Bytes, Floats, Ints } from '../memory/views';
import { Frame } from './frame';
import { magnitudes } from './lines';
import { ESCAPE, SymbolList } from './models';
import { entries, escapes, topSymbols } from './quantizer';
import { CONTEXT_MODELS } from './tables/models';

/** Appends each pair's escapes and last symbol. A whole vector is written, whatever their number. */
export function listSpectrumSymbols(frame: Frame, list: SymbolList): void {
  const levels = i8x16(0, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3);
  const models = list.models;
  const symbols = list.symbols;
  let count = list.count;
  for (let pair = 0, end = frame.lines >> 1; pair < end; pair++) {
    const choices = CONTEXT_MODELS.from(entries[pair] & ~3);
    const planes = escapes[pair];
    models.setVec(count, i8x16.swizzle(v128.load32_zero(choices.address), levels));
    symbols.setVec(count, i8x16.splat(i8(ESCAPE)));
    if (planes >= 16) {
      models.setVec(count + 16, choices.splat(3));
      symbols.setVec(count + 16, i8x16.splat(i8(ESCAPE)));
    }
    count += planes;
    symbols[count++] = u8(topSymbols[pair]);
  }
  list.count = count;
}

/** Moves bit k of a number below 2^32 to bit 2k. */
function spread(x: u64): u64 {
  x = (x | (x << 16)) & 0x0000ffff0000ffff;
  x = (x | (x << 8)) & 0x00ff00ff00ff00ff;
  x = (x | (x << 4)) & 0x0f0f0f0f0f0f0f0f;
  x = (x | (x << 2)) & 0x3333333333333333;
  return (x | (x << 1)) & 0x5555555555555555;
}

const SPREAD_NIBBLE = changetype<Bytes>(
  memory.data<u8>([0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85]),
);

/** Writes each pair's low bit planes, the two lines in turn, and then the signs of those not zero. */
export function writeRawBits(frame: Frame, spectrum: Floats, writer: BitWriter): void {
  const lsbMode = i32(frame.lsbMode);
  const floatBits = changetype<Ints>(spectrum);
  for (let pair = 0, end = frame.lines >> 1; pair < end; pair++) {
    const skipped = lsbMode & i32(escapes[pair] !== 0);
    const planes = escapes[pair] - skipped;
    const a = magnitudes[2 * pair] >> skipped;
    const b = magnitudes[2 * pair + 1] >> skipped;
    const woven =
      planes <= 4 ? u64(SPREAD_NIBBLE[a & 15] + 2 * SPREAD_NIBBLE[b & 15]) : spread(a) | (spread(b) << 1);
    const hasA = i32(a !== 0);
    const hasB = i32(b !== 0);
    const signs = ((floatBits[2 * pair] >>> 31) & hasA) | (((floatBits[2 * pair + 1] >>> 31) & hasB) << hasA);
    const width = u64(2 * planes);
    writer.write((woven & ((1 << width) - 1)) | (u64(signs) << width), 2 * planes + hasA + hasB);
  }
}
