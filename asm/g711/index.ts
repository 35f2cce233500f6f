// The encoder of ITU-T G.711. It is apart from the decoder in asm/pcm, which every reader of WAV carries.

import { Bytes, Shorts } from '../memory/views';

export { allocate, release } from '../memory/heap';

/**
 * Gives each sample the code of the interval that holds it. As in the ITU's own program, a negative sample mirrors the
 * positive one that is 1 less in magnitude. `target` may be `source`.
 */
export function compressShorts(isALaw: bool, source: Shorts, count: i32, target: Bytes): void {
  for (let i = 0; i < count; i++) {
    const sign = i32(source[i]) >> 31;
    const magnitude = i32(source[i]) ^ sign;
    const size = isALaw ? magnitude >> 4 : min((magnitude >> 2) + 33, 0x1fff);
    const shift = 27 - clz(size | 16);
    const code = (size >> shift) + (shift << 4);
    target[i] = u8((isALaw ? code ^ 0xd5 : (code - 32) ^ 0xff) ^ (sign & 128));
  }
}
