// What the tokens of coefficients mean (section 7.7).
//
// An entry holds a value above eight bits that say how many coefficients it covers, of which the value is the
// last and the others are zero. An entry that covers none ends blocks, and its value says how many.

import { Bytes, Ints, Words } from '../memory/views';
import { mirror } from './packet';

export const FIRST_VALUE_TOKEN = 9;
/** More blocks than a frame has. */
const ALL_BLOCKS = (1 << 23) - 1;

export const EXTRA_BITS = changetype<Bytes>(
  memory.data<u8>([
    0, 0, 0, 2, 3, 4, 12, 3, 6, 0, 0, 0, 0, 1, 1, 1, 1, 2, 3, 4, 5, 6, 10, 1, 1, 1, 1, 1, 3, 4, 2, 3,
  ]),
);
/** The least run or magnitude of each token. */
const LEAST = changetype<Bytes>(
  memory.data<u8>([
    1, 2, 3, 4, 8, 16, 0, 1, 1, 1, 1, 2, 2, 3, 4, 5, 6, 7, 9, 13, 21, 37, 69, 1, 2, 3, 4, 5, 6, 10, 2, 2,
  ]),
);

export function entryOf(value: i32, covered: i32): i32 {
  return (value << 8) | covered;
}

function meaningOf(token: i32, extra: i32): i32 {
  const least = i32(LEAST[token]);
  if (token < 7) return entryOf(least + extra > 0 ? least + extra : ALL_BLOCKS, 0);
  if (token < FIRST_VALUE_TOKEN) return entryOf(0, least + extra);
  if (token < 13) return entryOf((token & 1) !== 0 ? least : -least, 1);
  const width = i32(EXTRA_BITS[token]) - 1;
  const sign = 1 - 2 * (extra >> width);
  const rest = extra & ((1 << width) - 1);
  if (token < 23) return entryOf(sign * (least + rest), 1);
  if (token < 30) return entryOf(sign, least + rest + 1);
  return token === 30
    ? entryOf(sign * (least + rest), 2)
    : entryOf(sign * (least + (rest >> 1)), 3 + (rest & 1));
}

/** The entry of a token is at its start plus its extra bits, as they are read. */
export const STARTS = changetype<Words>(memory.data(64, 16));
export const ENTRIES = changetype<Ints>(memory.data(4 * 5408, 16));

for (let token = 0, at = 0; token < 32; token++) {
  const width = i32(EXTRA_BITS[token]);
  STARTS[token] = u16(at);
  for (let bits = 0; bits < 1 << width; bits++) ENTRIES[at++] = meaningOf(token, mirror(bits, width));
}

/** Each fifth of the Huffman tables serves a stretch of the zig-zag order. */
export function groupOf(index: i32): i32 {
  return i32(index > 0) + i32(index > 5) + i32(index > 14) + i32(index > 27);
}
