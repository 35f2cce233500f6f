// Prefix codes of up to 32 bits, whose first bit is the lowest, decoded by table.
//
// A slot holds a symbol above the length of its code. With a length of 0 it holds where a further table
// starts, for the next four bits. A slot that no code leads to is 0.

import { View } from '../memory/views';

export type Slots = View<u32>;

const FURTHER_BITS = 4;
const FURTHER_SLOTS = 1 << FURTHER_BITS;
/** The most slots that one code can add to a table. */
export const SLOTS_PER_CODE = 8 * FURTHER_SLOTS;

export function lengthOf(slot: u32): i32 {
  return i32(slot & 255);
}

export function symbolOf(slot: u32): i32 {
  return i32(slot >>> 8);
}

/** `table` starts as 2^`width` zeros, and has `size` slots so far. Returns its new size. */
export function addCode(table: Slots, width: i32, size: i32, code: u32, length: i32, symbol: i32): i32 {
  let part = table;
  let left = length;
  while (left > width) {
    const index = i32(code) & ((1 << width) - 1);
    if (part[index] === 0) {
      table.from(size).clear(FURTHER_SLOTS);
      part[index] = u32(size) << 8;
      size += FURTHER_SLOTS;
    }
    part = table.from(symbolOf(part[index]));
    code >>>= width;
    left -= width;
    width = FURTHER_BITS;
  }
  for (let index = i32(code); index < 1 << width; index += 1 << left)
    part[index] = u32((symbol << 8) | length);
  return size;
}

/** Goes on from a first `slot` that has no length. Returns 0 if `bits` start with no code. */
export function findLongCode(table: Slots, width: i32, slot: u32, bits: u64): u32 {
  for (bits >>>= width; slot !== 0 && lengthOf(slot) === 0; bits >>>= FURTHER_BITS) {
    slot = table[symbolOf(slot) + (i32(bits) & (FURTHER_SLOTS - 1))];
  }
  return slot;
}
