// An element is one channel of a packet, or a pair. This is its last stage: from predicted integers to floats.

import { Bytes, Ints } from '../../memory/views';

export const ELEMENT_BYTES = 48;

@unmanaged
export class Element {
  channels: i32;
  first: Ints;
  second: Ints;
  /** The bits of a finished sample. */
  bits: i32;
  /** The first channel of a pair is the right one plus `mixWeight / 2^mixShift` of the second, their difference. */
  mixWeight: i32;
  mixShift: i32;
  /** The low bytes of each sample are not predicted. They lie interleaved in the packet, from the bit `lowPosition` on. */
  lowBytes: i32;
  lowPosition: i32;
  packet: Bytes;

  /** Replaces the integers by floats. `size` is rounded up to whole vectors. */
  finish(size: i32): void {
    if (this.channels === 2 && this.mixWeight !== 0) this.unmix(size);
    for (let channel = 0; channel < this.channels; channel++) {
      const samples = channel === 0 ? this.first : this.second;
      if (this.lowBytes > 0) this.appendLowBytes(samples, channel, size);
      toFloats(samples, size, this.bits);
    }
  }

  unmix(size: i32): void {
    const first = this.first;
    const second = this.second;
    const weight = i32x4.splat(this.mixWeight);
    for (let i = 0, shift = this.mixShift; i < size; i += 4) {
      const difference = second.vec(i);
      const right = i32x4.sub(first.vec(i), i32x4.shr_s(i32x4.mul(difference, weight), shift));
      first.setVec(i, i32x4.add(right, difference));
      second.setVec(i, right);
    }
  }

  appendLowBytes(samples: Ints, channel: i32, size: i32): void {
    const stride = this.channels * this.lowBytes;
    const bits = 8 * this.lowBytes;
    const skipped = this.lowPosition & 7;
    // Each lane gets the three bytes that hold its bits, the first one at the top.
    const order = i32x4.add(
      i32x4.splat(0x00010200),
      i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(0x01010100 * stride)),
    );
    let bytes = this.packet.from((this.lowPosition >> 3) + channel * this.lowBytes);
    for (let i = 0; i < size; i += 4, bytes = bytes.from(4 * stride)) {
      const low = i32x4.shr_u(i32x4.shl(i8x16.swizzle(bytes.vec(0), order), skipped), 32 - bits);
      samples.setVec(i, v128.or(i32x4.shl(samples.vec(i), bits), low));
    }
  }
}

function toFloats(samples: Ints, size: i32, bits: i32): void {
  const scale = f32x4.splat(1 / 2147483648.0);
  for (let i = 0; i < size; i += 4)
    samples.setVec(i, f32x4.mul(scale, f32x4.convert_i32x4_s(i32x4.shl(samples.vec(i), 32 - bits))));
}
