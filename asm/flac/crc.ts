// The CRC-16 at the end of a frame (RFC 9639, section 9.3).

import { Bytes, Words } from '../memory/views';

/** The remainder of each byte, and of each byte with a zero byte after it. */
const tables = changetype<Words>(memory.data(2 * 512, 16));

export function prepareCrc(): void {
  for (let i = 0; i < 512; i++) {
    let crc = i < 256 ? i << 8 : i32(tables[i - 256]);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (0x8005 & -((crc >> 15) & 1));
    tables[i] = u16(crc);
  }
}

function crcOf(bytes: Bytes, length: i32): i32 {
  let crc = length % 2 === 1 ? i32(tables[bytes[0]]) : 0;
  for (let i = length % 2; i < length; i += 2)
    crc = tables[256 + ((crc >> 8) ^ bytes[i])] ^ tables[(crc & 255) ^ bytes[i + 1]];
  return crc;
}

/**
 * Returns the checksum, which is 0 for bytes that end in their own, and overwrites the bytes.
 * The polynomial is P = x^16 + x^15 + x^2 + 1, and its
 * 128th power has the same four terms with 128 times the exponents. Subtracting that multiple of P clears a whole vector
 * by adding it to those 1, 14 and 16 vectors later. Only the last bytes are left for the table.
 */
export function foldCrc(bytes: Bytes, length: i32): i32 {
  if (length >= 17 * 16) {
    let carry = bytes.vec(0);
    for (; length >= 17 * 16; length -= 16, bytes = bytes.from(16)) {
      bytes.setVec(14 * 16, v128.xor(bytes.vec(14 * 16), carry));
      bytes.setVec(16 * 16, v128.xor(bytes.vec(16 * 16), carry));
      carry = v128.xor(bytes.vec(16), carry);
    }
    bytes.setVec(0, carry);
  }
  return crcOf(bytes, length);
}
