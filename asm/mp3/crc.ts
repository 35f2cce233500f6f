// The checksum of a protected frame (ISO/IEC 11172-3, 2.4.3.1), whose polynomial is x^16 + x^15 + x^2 + 1.

import { Bytes } from '../memory/views';
import { CRC_BYTES, HEADER_BYTES } from './header';

function update(crc: u32, bytes: Bytes, bits: i32): u32 {
  for (let i = 0; bits > 0; i++, bits -= 8) {
    const count = u32(min(bits, 8));
    const top = ((crc >> 8) ^ bytes[i]) >> (8 - count);
    // With this polynomial, the remainder of up to eight bits is two shifts of them, and a term for their parity.
    crc = ((crc << count) ^ (top << 1) ^ (top << 2) ^ ((popcnt(top) & 1) * 0x8003)) & 0xffff;
  }
  return crc;
}

/** The checksum of the last two bytes of the header, and of the first `bits` after the checksum's own place. */
export function frameCrc(frame: Bytes, bits: i32): u32 {
  return update(update(0xffff, frame.from(2), 16), frame.from(HEADER_BYTES + CRC_BYTES), bits);
}
