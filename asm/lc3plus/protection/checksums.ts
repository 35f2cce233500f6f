// The checksums of a slot: 14 or 22 bits of CRC over the payload and the mode request, and 16 over the
// fragile part. Each takes the nibbles from the payload's start on, so from the end of the words down.

import { Bytes, View } from '../../memory/views';
import { Slot, words } from './slot';

/** For 14, 22 and 16 bits: what a byte does to a remainder that is kept in the top bits of a word. */
const tables = changetype<View<u32>>(memory.data(3 * 256 * 4, 16));

export function prepareChecksums(): void {
  for (let entry = 0; entry < 3 * 256; entry++) {
    const polynomial: u32 = entry < 256 ? 0x0645 << 18 : entry < 512 ? 0x090f29 << 10 : 0xa2eb << 16;
    let remainder = u32(entry) << 24;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (polynomial & u32(i32(remainder) >> 31));
    tables[entry] = remainder;
  }
}

/** Takes in up to 8 bits. */
function extend(table: View<u32>, remainder: u32, value: u32, bits: u32): u32 {
  return (remainder << bits) ^ table[(remainder >>> (32 - bits)) ^ value];
}

function remainderOf(table: View<u32>, nibbles: Bytes, count: i32): u32 {
  let remainder: u32 = 0;
  for (; count > 1; count -= 2)
    remainder = extend(table, remainder, 16 * u32(nibbles[count - 1]) + nibbles[count - 2], 8);
  return count === 0 ? remainder : extend(table, remainder, nibbles[0], 4);
}

/** The request is its top two bits. */
export function mainChecksum(slot: Slot, request: i32): i32 {
  const bits = 4 * slot.checksumNibbles - 2;
  const table = tables.from(bits === 14 ? 0 : 256);
  const remainder = remainderOf(
    table,
    words.from(slot.payloadStart),
    2 * slot.payloadBytes - slot.fragileNibbles,
  );
  return i32(extend(table, remainder, request, 2) >>> (32 - bits)) | (request << bits);
}

export function fragileChecksum(slot: Slot): i32 {
  const end = words.from(slot.payloadStart + 2 * slot.payloadBytes);
  return remainderOf(tables.from(512), end.from(-slot.fragileNibbles), slot.fragileNibbles) >>> 16;
}

export function putNumber(first: i32, count: i32, value: i32): void {
  for (let i = 0; i < count; i++) words[first + i] = u8((value >> (4 * i)) & 15);
}

export function numberAt(first: i32, count: i32): i32 {
  let value = 0;
  for (let i = 0; i < count; i++) value |= i32(words[first + i]) << (4 * i);
  return value;
}
