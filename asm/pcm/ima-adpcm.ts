// IMA ADPCM, in the block layouts of WAV and of QuickTime. Both give interleaved 16-bit samples.

import { Bytes, Shorts } from '../memory/views';

// biome-ignore format: a table
const STEPS = changetype<Shorts>(memory.data<i16>([
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97,
  107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724,
  796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026,
  4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500,
  20350, 22385, 24623, 27086, 29794, 32767,
]));
const LAST_STEP = 88;

@unmanaged
class Predictor {
  sample: i32;
  index: i32;

  /** With `byParts`, each bit's share of the step is rounded down by itself. */
  @inline
  next(code: i32, byParts: bool): i16 {
    const step = i32(STEPS[this.index]);
    const size = code & 7;
    const parts =
      (step >> 3) + (size >> 2) * step + ((size >> 1) & 1) * (step >> 1) + (size & 1) * (step >> 2);
    const change = byParts ? parts : ((2 * size + 1) * step) >> 3;
    this.sample = min(max(this.sample + ((code & 8) !== 0 ? -change : change), -32768), 32767);
    this.index = min(max(this.index + (size < 4 ? -1 : 2 * size - 6), 0), LAST_STEP);
    return i16(this.sample);
  }
}

const scratch = changetype<Predictor>(memory.data(8, 4));

/** A block has a first sample and a step for each channel, then eight samples of each in turn. */
export function decodeImaWav(block: Bytes, channels: i32, frames: i32, target: Shorts): void {
  for (let channel = 0; channel < channels; channel++) {
    const own = block.from(4 * channel);
    scratch.sample = load<i16>(own.address);
    scratch.index = min(i32(own[2]), LAST_STEP);
    target[channel] = i16(scratch.sample);
    for (let n = 0; n < frames - 1; n++) {
      const byte = i32(own[4 * channels * (1 + (n >> 3)) + ((n >> 1) & 3)]);
      target[(n + 1) * channels + channel] = scratch.next((byte >> (4 * (n & 1))) & 15, false);
    }
  }
}

/**
 * A block has 34 bytes for each channel's 64 samples. Its header holds only the top nine bits of the
 * last sample, so `states`, eight bytes for each channel, carry the rest over.
 */
export function decodeImaQuickTime(block: Bytes, channels: i32, states: usize, target: Shorts): void {
  for (let channel = 0; channel < channels; channel++, block = block.from(34)) {
    const state = changetype<Predictor>(states + 8 * channel);
    const header = i32(bswap<i16>(load<i16>(block.address)));
    const index = min(header & 127, LAST_STEP);
    if (state.index !== index || abs((header & ~127) - state.sample) > 127) state.sample = header & ~127;
    state.index = index;
    for (let n = 0; n < 64; n++) {
      target[n * channels + channel] = state.next((i32(block[2 + (n >> 1)]) >> (4 * (n & 1))) & 15, true);
    }
  }
}
