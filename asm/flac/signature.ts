// The MD5 of a stream is that of its samples as bytes: interleaved, little-endian, and as wide as they need to be.

import { Bytes, Ints } from '../memory/views';
import { addToMd5, Md5 } from './md5';

/** So many samples of each channel are turned into bytes at a time. Their bytes are whole blocks of MD5. */
const PIECE = 512;
const MAX_CHANNELS = 8;
const piece = changetype<Bytes>(memory.data(4 * MAX_CHANNELS * PIECE + 16, 16));

/** `width` is 2 or 3. */
function interleaveStereo(left: Ints, right: Ints, count: i32, width: i32): void {
  for (let i = 0, output = piece; i < count; i += 4, output = output.from(8 * width)) {
    const a = left.vec(i);
    const b = right.vec(i);
    if (width === 2) output.setVec(0, v128.or(v128.and(a, i32x4.splat(0xffff)), i32x4.shl(b, 16)));
    else {
      output.setVec(0, v128.shuffle<u8>(a, b, 0, 1, 2, 16, 17, 18, 4, 5, 6, 20, 21, 22, 0, 0, 0, 0));
      output.setVec(12, v128.shuffle<u8>(a, b, 8, 9, 10, 24, 25, 26, 12, 13, 14, 28, 29, 30, 0, 0, 0, 0));
    }
  }
}

function interleave(samples: Ints, stride: i32, channels: i32, count: i32, width: i32): void {
  for (let i = 0, output = piece; i < count; i++) {
    for (let channel = 0; channel < channels; channel++, output = output.from(width))
      store<i32>(output.address, samples[channel * stride + i]);
  }
}

/** Adds `size` samples of each channel, which take `width` bytes each. */
export function hashSamples(
  md5: Md5,
  samples: Ints,
  stride: i32,
  channels: i32,
  size: i32,
  width: i32,
): void {
  for (; size > 0; size -= PIECE, samples = samples.from(PIECE)) {
    const count = min(size, PIECE);
    if (channels === 2 && (width === 2 || width === 3))
      interleaveStereo(samples, samples.from(stride), count, width);
    else interleave(samples, stride, channels, count, width);
    addToMd5(md5, piece, count * channels * width);
  }
}
