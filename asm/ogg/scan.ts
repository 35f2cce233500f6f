// Finds the whole and undamaged pages in a run of bytes (RFC 3533, section 6).

import { Bytes, Ints } from '../memory/views';
import { crc } from './crc';

const HEADER = 27;
const CHECKSUM = 22;
/** "OggS", then version 0. */
const PATTERN: u64 = 0x5367674f;

/** Where the pattern may start, from `start` on: all of it, or as much as there is before the end. */
function findPattern(bytes: Bytes, start: i32, length: i32): i32 {
  for (let i = start; i < length; i += 16) {
    for (let hits = i8x16.bitmask(i8x16.eq(bytes.vec(i), i8x16.splat(0x4f))); hits !== 0; hits &= hits - 1) {
      const at = i + ctz(hits);
      if (at >= length) return length;
      const known = u64(8 * min(length - at, 5));
      if ((load<u64>(bytes.from(at).address) ^ PATTERN) << (64 - known) === 0) return at;
    }
  }
  return length;
}

/** The size of the page that starts here, or more than `available` if that does not tell it yet. */
function pageSize(page: Bytes, available: i32): i32 {
  if (available < HEADER) return HEADER;
  const segments = i32(page[HEADER - 1]);
  let size = HEADER + segments;
  if (available >= size) for (let i = 0; i < segments; i++) size += page[HEADER + i];
  return size;
}

/** Computes a page's checksum, and puts it in its place. Returns whether it was there already. */
export function seal(page: Bytes, size: i32): bool {
  const field = page.from(CHECKSUM).address;
  const stated = load<u32>(field);
  store<u32>(field, 0);
  const actual = crc(page, size);
  store<u32>(field, actual);
  return actual === stated;
}

/**
 * Fills `found` with the start and the end of each page, then with those of the bytes that may become one
 * when more arrive. At the `final` call, none may. Returns the number of pages.
 */
export function scanPages(bytes: Bytes, length: i32, final: bool, found: Ints): i32 {
  let count = 0;
  for (let at = findPattern(bytes, 0, length); ; at = findPattern(bytes, at, length)) {
    const page = bytes.from(at);
    const end = at + pageSize(page, length - at);
    found[2 * count] = at;
    found[2 * count + 1] = end;
    if (at === length || (end > length && !final)) break;
    const stated = load<u32>(page.address, CHECKSUM);
    if (end <= length && seal(page, end - at)) {
      count++;
      at = end;
    } else {
      // A real page may start inside this false one.
      store<u32>(page.address, stated, CHECKSUM);
      at++;
    }
  }
  return count;
}
