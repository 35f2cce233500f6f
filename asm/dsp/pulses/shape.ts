// The shape of a band, which is a unit vector, to and from its index.

import { Floats, Ints, View } from '../../memory/views';
import { mul, splat } from '../simd';
import { putFirst } from '../vector';
import { indexOfPulses, MAX_PLACES, pulsesOfIndex } from './pulse-index';
import { searchPulses } from './pulse-search';
import { spread } from './spreading';

const vector = changetype<Ints>(memory.data(4 * MAX_PLACES, 16));

function scalePulses(x: Floats, places: i32, energy: f32, gain: f32): void {
  const scale = splat((1 / sqrt(energy)) * gain);
  const last = (places - 1) & ~3;
  for (let i = 0; i < last; i += 4) x.setVec(i, mul(scale, f32x4.convert_i32x4_s(vector.vec(i))));
  putFirst(x.from(last), mul(scale, f32x4.convert_i32x4_s(vector.vec(last))), places - last);
}

/** A bit for each block that got a pulse. */
function filledBlocks(places: i32, blocks: i32): i32 {
  if (blocks <= 1) return 1;
  const length = places / blocks;
  let filled = 0;
  for (let block = 0, start = vector; block < blocks; block++, start = start.from(length)) {
    let any = 0;
    for (let i = 0; i < length; i++) any |= start[i];
    filled |= i32(any !== 0) << block;
  }
  return filled;
}

/** Writes the index to `index`. With `resynthesize`, `x` becomes what the decoder will have; else it is spoilt. */
export function quantizeShape(
  x: Floats,
  places: i32,
  pulses: i32,
  strength: i32,
  blocks: i32,
  gain: f32,
  resynthesize: bool,
  index: View<u32>,
): i32 {
  spread(x, places, pulses, blocks, strength, true);
  const energy = searchPulses(x, places, pulses, vector);
  index[0] = indexOfPulses(vector, places);
  if (resynthesize) {
    scalePulses(x, places, energy, gain);
    spread(x, places, pulses, blocks, strength, false);
  }
  return filledBlocks(places, blocks);
}

export function decodeShape(
  x: Floats,
  places: i32,
  pulses: i32,
  strength: i32,
  blocks: i32,
  gain: f32,
  index: u32,
): i32 {
  scalePulses(x, places, f32(pulsesOfIndex(index, places, pulses, vector)), gain);
  spread(x, places, pulses, blocks, strength, false);
  return filledBlocks(places, blocks);
}
