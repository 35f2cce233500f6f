// From runs and values to tokens. A symbol holds a token's extra bits, as they are written, above its five bits.

import { Ints, Words } from '../../memory/views';
import { mirror } from '../packet';
import { ENTRIES, EXTRA_BITS, FIRST_VALUE_TOKEN, STARTS } from '../tokens';

export const LARGEST_VALUE = 580;
export const LONGEST_END = 4095;

const VALUES = changetype<Words>(memory.data(2 * 2 * 584, 16)).from(584);
/** For a run of zeros and a value from -4 to 4 after it: their one symbol, or 0 if they need two. */
const PAIRS = changetype<Words>(memory.data(2 * 64 * 16, 16)).from(4);
const SHORT_ENDS = changetype<Ints>(memory.data(4 * 32, 16));

for (let token = 0; token < 32; token++) {
  for (let bits = 0; bits < 1 << i32(EXTRA_BITS[token]) && token !== 6; bits++) {
    const entry = ENTRIES[STARTS[token] + bits];
    const symbol = u16((bits << 5) | token);
    if (token < 6) SHORT_ENDS[entry >> 8] = symbol;
    else if (token >= 23) PAIRS[16 * ((entry & 255) - 1) + (entry >> 8)] = symbol;
    else if (token >= FIRST_VALUE_TOKEN) VALUES[entry >> 8] = symbol;
  }
}

export function valueSymbol(value: i32): i32 {
  return VALUES[value];
}

export function pairSymbol(run: i32, value: i32): i32 {
  return PAIRS[16 * run + max(min(value, 4), -4)];
}

export function zerosSymbol(run: i32): i32 {
  return run <= 8 ? (mirror(run - 1, 3) << 5) | 7 : (mirror(run - 1, 6) << 5) | 8;
}

export function endSymbol(blocks: i32): i32 {
  return blocks < 32 ? SHORT_ENDS[blocks] : (mirror(blocks, 12) << 5) | 6;
}
