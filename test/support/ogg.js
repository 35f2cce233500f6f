// Ogg without the package: a plain page parser and writer, for tests to take files apart and damage them.

import { join } from './signals.js';

export function crc(bytes) {
  let value = 0;
  for (const byte of bytes) {
    value ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? 0x04c11db7 : 0);
  }
  return value >>> 0;
}

/** Each page is a copy. */
export function pagesOf(file) {
  const pages = [];
  for (let at = 0; at + 27 <= file.length; at += pages.at(-1).length) {
    const end = at + 27 + file[at + 26];
    pages.push(
      Buffer.from(file.subarray(at, end + file.subarray(at + 27, end).reduce((sum, size) => sum + size, 0))),
    );
  }
  return pages;
}

export const granuleOf = (page) => Number(page.readBigInt64LE(6));
export const bodyOf = (page) => page.subarray(27 + page[26]);

/** Mends the checksum of a page that `change` has changed. */
export function edit(page, change) {
  const copy = Buffer.from(page);
  change(copy);
  copy.writeUInt32LE(0, 22);
  copy.writeUInt32LE(crc(copy), 22);
  return copy;
}

/** Of a file with one stream. */
export function packetsOf(file) {
  const packets = [];
  let parts = [];
  for (const page of pagesOf(file)) {
    let at = 27 + page[26];
    for (const size of page.subarray(27, at)) {
      parts.push(new Uint8Array(page.subarray(at, at + size)));
      at += size;
      if (size === 255) continue;
      packets.push(join(parts));
      parts = [];
    }
  }
  return packets;
}

/** A PNG of one grey pixel, whose header may claim another size. */
export function png(size = 1) {
  const bytes = Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==',
    'base64',
  );
  bytes.writeUInt32BE(size, 16);
  bytes.writeUInt32BE(size, 20);
  return new Uint8Array(bytes);
}
