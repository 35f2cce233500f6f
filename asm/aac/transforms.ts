// The windows and the transforms of one frame length. They are made once, for all streams.

import { Dct4 } from '../dsp/dct4';
import { sinTurns } from '../dsp/math';
import { allocate } from '../memory/heap';
import { Floats, sizeWith, trailing, View } from '../memory/views';
import { MAX_LINES, Shape } from './syntax';

const made = changetype<View<usize>>(memory.data(8, 4));

/** Point `n` of a Kaiser window of `length + 1` points. It is a Bessel function, summed as its series. */
function kaiser(n: i32, length: i32, alpha: f64): f64 {
  const step = (Math.PI * alpha) / length;
  const square = step * step * f64(n * (length - n));
  let sum: f64 = 1;
  for (let k = 32; k > 0; k--) sum = 1 + sum * (square / f64(k * k));
  return sum;
}

function fillSlope(slope: Floats, length: i32, shape: Shape, alpha: f64): void {
  if (shape === Shape.Sine) {
    for (let n = 0; n < length; n++) slope[n] = f32(sinTurns((f64(n) + 0.5) / (4 * length)));
    return;
  }
  // The Kaiser window is symmetric, so the sum of its lower half gives the whole.
  const half = length >> 1;
  let sum: f64 = 0;
  for (let n = 0; n < half; n++) {
    sum += kaiser(n, length, alpha);
    slope[n] = f32(sum);
  }
  const whole = 2 * sum + kaiser(half, length, alpha);
  for (let n = 0; n < half; n++) {
    const share = f64(slope[n]) / whole;
    slope[n] = f32(sqrt(share));
    slope[length - 1 - n] = f32(sqrt(1 - share));
  }
}

@unmanaged
export class Transforms {
  frameLength: i32;
  /** Only frames of 960 have this. Those of 1024 take `longDct`. */
  long: Dct4;
  short: Dct4;

  /** The middle of the rising half of a window. A short slope has zeros before it and ones after it, to a frame's length. */
  @inline
  slope(shape: Shape, isShort: bool): Floats {
    return trailing(this).from((2 * shape + i32(isShort)) * this.frameLength + (this.frameLength >> 1));
  }

  /** `frameLength` is 1024 or 960. Returns null when there is no room. */
  static of(frameLength: i32): Transforms | null {
    const index = i32(frameLength === MAX_LINES);
    if (made[index] !== 0) return changetype<Transforms>(made[index]);
    const shortLength = frameLength >> 3;
    const ownBytes = sizeWith<Transforms>(4 * frameLength);
    const longBytes: usize = frameLength === MAX_LINES ? 0 : Dct4.bytes(frameLength);
    const memory = allocate(ownBytes + Dct4.bytes(shortLength) + longBytes);
    if (memory === 0) return null;
    made[index] = memory;
    const transforms = changetype<Transforms>(memory);
    transforms.frameLength = frameLength;
    transforms.short = Dct4.init(memory + ownBytes, shortLength);
    if (longBytes > 0) transforms.long = Dct4.init(memory + ownBytes + Dct4.bytes(shortLength), frameLength);
    const half = frameLength >> 1;
    for (let shape = Shape.Sine; shape <= Shape.KaiserBessel; shape++) {
      fillSlope(transforms.slope(shape, false).from(-half), frameLength, shape, 4);
      const middle = transforms.slope(shape, true);
      for (let n = -half; n < half; n++) middle[n] = n < 0 ? 0 : 1;
      fillSlope(middle.from(-shortLength / 2), shortLength, shape, 6);
    }
    return transforms;
  }
}
