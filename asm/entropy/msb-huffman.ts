// Prefix codes whose first bit is the highest, as MPEG audio has them. The slots are those of huffman.ts.

import { lengthOf, Slots, symbolOf } from './huffman';

const FURTHER_BITS = 4;
const FURTHER_SLOTS = 1 << FURTHER_BITS;

/**
 * Adds a code that stands at the top of `code`. `table` starts as 2^`width` zeros, and has `size` slots so far.
 * Returns its new size. A list of codes in rising order needs only their lengths: the first is 0, and each next one is
 * `code + (1 << (32 - length))`.
 */
export function addMsbCode(table: Slots, width: i32, size: i32, code: u32, length: i32, symbol: i32): i32 {
  let part = table;
  let left = length;
  while (left > width) {
    const index = i32(code >>> (32 - width));
    if (part[index] === 0) {
      table.from(size).clear(FURTHER_SLOTS);
      part[index] = u32(size) << 8;
      size += FURTHER_SLOTS;
    }
    part = table.from(symbolOf(part[index]));
    code <<= width;
    left -= width;
    width = FURTHER_BITS;
  }
  const first = i32(code >>> (32 - width));
  for (let i = 0; i < 1 << (width - left); i++) part[first + i] = u32((symbol << 8) | length);
  return size;
}

/** Returns the slot of the code at the top of `bits`, or 0 if no code starts there. */
export function findMsbCode(table: Slots, width: i32, bits: u64): u32 {
  let slot = table[i32(bits >>> u64(64 - width))];
  for (bits <<= u64(width); slot !== 0 && lengthOf(slot) === 0; bits <<= FURTHER_BITS) {
    slot = table[symbolOf(slot) + i32(bits >>> (64 - FURTHER_BITS))];
  }
  return slot;
}
