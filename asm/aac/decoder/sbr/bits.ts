// The bits of the payload that is being read, and the differences that are coded in them.

import { lengthOf, Slots, symbolOf } from '../../../entropy/huffman';
import { addMsbCode, findMsbCode } from '../../../entropy/msb-huffman';
import { Reader } from '../../../entropy/msb-reader';
import { View } from '../../../memory/views';
import { CODE_LENGTHS, CODE_VALUES, Codebook } from './tables/codebooks';

const FIRST_BITS = 7;
/** The slots that all the codebooks take together. */
const SLOT_COUNT = 5440;

const slots = changetype<Slots>(memory.data(SLOT_COUNT * 4, 16));
const tables = changetype<View<Slots>>(memory.data(Codebook.Count * 4, 16));

export const payload = changetype<Reader>(memory.data(16, 16));

export function prepareCodebooks(): void {
  let table = slots;
  for (let book = 0, i = 0; book < Codebook.Count; book++) {
    let size = 1 << FIRST_BITS;
    let code: u32 = 0;
    do {
      const length = i32(CODE_LENGTHS[i]);
      size = addMsbCode(table, FIRST_BITS, size, code, length, i32(CODE_VALUES[i++]) & 255);
      code += u32(1) << (32 - length);
    } while (code !== 0);
    tables[book] = table;
    table = table.from(size);
  }
}

/** Makes `payload` the next `bits` of `source`, less the checksum at their start. */
export function openPayload(source: Reader, bits: i32, hasCrc: bool): void {
  payload.bytes = source.bytes;
  payload.position = source.position + (hasCrc ? 10 : 0);
  payload.end = min(source.position + bits, source.end);
}

export function readBits(count: i32): i32 {
  return i32(payload.read(count));
}

export function readFlag(): bool {
  return readBits(1) !== 0;
}

/** Reads the size of an extension, and returns the position of its end. */
export function readExtensionEnd(): i32 {
  let bytes = readBits(4);
  if (bytes === 15) bytes += readBits(8);
  return payload.position + 8 * bytes;
}

export function readDifference(book: i32): i32 {
  const slot = findMsbCode(tables[book], FIRST_BITS, payload.peek(payload.position));
  payload.position += lengthOf(slot);
  return i32(i8(symbolOf(slot)));
}
