// The window and the transform of one block size. Each is made once, for all streams.

import { Dct4 } from '../dsp/dct4';
import { sinTurns } from '../dsp/math';
import { allocate } from '../memory/heap';
import { Floats, sizeWith, trailing, View } from '../memory/views';

const made = changetype<View<usize>>(memory.data(16 * 4, 16));

@unmanaged
export class Block {
  /** The lines of the spectrum, which are half the samples. */
  lines: i32;
  dct: Dct4;

  /** The rising half of the window. */
  @inline
  get slope(): Floats {
    return trailing(this);
  }

  /** `lines` is a power of two from 32 to 4096. Returns null when there is no room. */
  static of(lines: i32): Block | null {
    if (made[ctz(lines)] !== 0) return changetype<Block>(made[ctz(lines)]);
    const memory = allocate(sizeWith<Block>(lines) + Dct4.bytes(lines));
    if (memory === 0) return null;
    made[ctz(lines)] = memory;
    const block = changetype<Block>(memory);
    block.lines = lines;
    block.dct = Dct4.init(memory + sizeWith<Block>(lines), lines);
    for (let i = 0; i < lines; i++) {
      const sine = sinTurns((f64(i) + 0.5) / (4 * lines));
      block.slope[i] = f32(sinTurns(0.25 * sine * sine));
    }
    return block;
  }
}
