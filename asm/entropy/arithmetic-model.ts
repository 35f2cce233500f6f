// Static models for the arithmetic coder of LC3 and LC3plus: up to 17 symbols, whose frequencies add
// up to 1024. A model is known by its number.

import { log2 } from '../dsp/math';
import { Bytes, Words } from '../memory/views';

export const SYMBOLS = 17;
export const PRECISION = 10;
/** Costs count in 1/2048 bit. */
export const COST_SHIFT = 11;
const MAX_MODELS = 80;

@unmanaged
export class Interval {
  start: u16;
  width: u16;
}

// Rows are 32 symbols long, so that finding one is a shift.
const intervals = memory.data(MAX_MODELS * 32 * 4, 16);
const costs = changetype<Words>(memory.data(MAX_MODELS * 32 * 2, 16));
/** For each model, the symbol that owns each of the 1024 slots. */
const owners = changetype<Bytes>(memory.data(MAX_MODELS << PRECISION, 16));

export function intervalOf(model: i32, symbol: i32): Interval {
  return changetype<Interval>(intervals + usize(model << 7) + usize(symbol << 2));
}

export function costOf(model: i32, symbol: i32): i32 {
  return costs[(model << 5) + symbol];
}

export function symbolAt(model: i32, slot: u32): i32 {
  return owners.from(model << PRECISION)[slot];
}

/** Defines `count` models from number `first` on, from rows of `SYMBOLS` frequencies. */
export function defineModels(first: i32, count: i32, frequencies: Words): void {
  for (let model = first; model < first + count; model++, frequencies = frequencies.from(SYMBOLS)) {
    let start: u16 = 0;
    for (let symbol = 0; symbol < SYMBOLS && frequencies[symbol] !== 0; symbol++) {
      const width = frequencies[symbol];
      intervalOf(model, symbol).start = start;
      intervalOf(model, symbol).width = width;
      costs[(model << 5) + symbol] = u16(ceil((f64(PRECISION) - log2(width)) * f64(1 << COST_SHIFT)));
      memory.fill(owners.from((model << PRECISION) + start).address, u8(symbol), width);
      start += width;
    }
  }
}

/** The bits to shift in, a multiple of 8, that bring a range back to between 2^16 and 2^24. */
export function renormalisation(range: u32): u32 {
  return (clz(range) - 8) & 24;
}

/** The bits that a code takes, once ended, after `bytes` have been shifted through. */
export function codeLength(bytes: i32, range: u32): i32 {
  return 8 * bytes + i32(clz(range)) - 6;
}
