// The samples of a frame whose header has been read (RFC 9639, sections 9.2 and 9.3).

import { reader } from '../entropy/msb-reader';
import { Bytes, Floats, Words } from '../memory/views';
import { readSubframe, Samples } from './subframe';

const LEFT_SIDE = 8;
const SIDE_RIGHT = 9;
const SHORT = 0;
const DAMAGED = -1;

/** The remainder of each byte, and of each byte with a zero byte after it. */
const crcTables = changetype<Words>(memory.data(2 * 512, 16));

export function prepareCrc(): void {
  for (let i = 0; i < 512; i++) {
    let crc = i < 256 ? i << 8 : i32(crcTables[i - 256]);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (0x8005 & -((crc >> 15) & 1));
    crcTables[i] = u16(crc);
  }
}

function crcOf(bytes: Bytes, length: i32): i32 {
  let crc = length % 2 === 1 ? i32(crcTables[bytes[0]]) : 0;
  for (let i = length % 2; i < length; i += 2)
    crc = crcTables[256 + ((crc >> 8) ^ bytes[i])] ^ crcTables[(crc & 255) ^ bytes[i + 1]];
  return crc;
}

function restoreStereo(first: Samples, second: Samples, size: i32, assignment: i32): void {
  for (let i = 0; i < size; i++) {
    if (assignment === LEFT_SIDE) second[i] = first[i] - second[i];
    else if (assignment === SIDE_RIGHT) first[i] += second[i];
    else {
      const right = first[i] - (second[i] >> 1);
      first[i] = right + second[i];
      second[i] = right;
    }
  }
}

/**
 * Decodes `size` samples of each channel, one channel after another. Returns the frame's length, `SHORT` if
 * it goes on after the `available` bytes, or `DAMAGED`.
 */
export function decodeFrame(
  bytes: Bytes,
  available: i32,
  headerBytes: i32,
  size: i32,
  assignment: i32,
  bits: i32,
  samples: Samples,
): i32 {
  reader.bytes = bytes;
  reader.position = 8 * headerBytes;
  reader.end = 8 * available;
  const paired = assignment >= LEFT_SIDE;
  for (let channel = 0; channel <= (paired ? 1 : assignment); channel++) {
    const isSide = paired && channel === i32(assignment !== SIDE_RIGHT);
    const good = readSubframe(samples.from(channel * size), size, bits + i32(isSide));
    if (reader.overran) return SHORT;
    if (!good) return DAMAGED;
  }
  const length = ((reader.position + 7) >> 3) + 2;
  if (length > available) return SHORT;
  if (crcOf(bytes, length) !== 0) return DAMAGED;
  if (paired) restoreStereo(samples, samples.from(size), size, assignment);
  return length;
}

export function toFloats(samples: Samples, count: i32, bits: i32, output: Floats): void {
  const scale = f32x4.splat(reinterpret<f32>((128 - bits) << 23));
  for (let i = 0; i < count; i += 4) {
    output.setVec(
      i,
      f32x4.mul(
        scale,
        f32x4.convert_i32x4_s(v128.shuffle<i32>(samples.vec(i), samples.vec(i + 2), 0, 2, 4, 6)),
      ),
    );
  }
}

/** The bytes that the stream's MD5 is of: interleaved, little-endian, `width` for each sample. */
export function toBytes(samples: Samples, size: i32, channels: i32, width: i32, output: Bytes): void {
  for (let i = 0; i < size; i++) {
    for (let channel = 0; channel < channels; channel++, output = output.from(width))
      store<i32>(output.address, i32(samples[channel * size + i]));
  }
}
