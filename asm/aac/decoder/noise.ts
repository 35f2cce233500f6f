// Perceptual noise substitution (ISO/IEC 14496-3, 4.6.13): bands of which only the energy is coded.

import { mul, mulAdd, splat, sumLanes, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { Book } from '../codebooks';
import { GROUP_STEP, LineOrder } from './line-order';
import { Sections } from './sections';

/** Starts four generators that are unlike each other, and unlike those of a seed that is nearly the same. */
export function seedRandom(seed: u32): v128 {
  let state = i32x4.add(i32x4.splat(4 * seed), i32x4(1, 2, 3, 4));
  for (let round = 0; round < 3; round++)
    state = i32x4.mul(v128.xor(state, i32x4.shr_u(state, 15)), i32x4.splat(0x2c1b3c6d));
  return state;
}

/** A step of a linear congruential generator in each lane. Only the high bits are good. */
export function nextRandom(state: v128): v128 {
  return i32x4.add(i32x4.mul(state, i32x4.splat(1664525)), i32x4.splat(1013904223));
}

/** The noise depends on `seed` alone, so a frame gives the same samples whatever was decoded before it. */
export function addNoise(sections: Sections, order: LineOrder, seed: u32, spectrum: Floats): void {
  const starts = order.bands.starts;
  const bandMask = order.groups > 1 ? GROUP_STEP - 1 : -1;
  let state = seedRandom(seed);
  for (let index = 0; index < sections.count; index++) {
    const section = sections.at(index);
    if (section.book !== Book.Noise) continue;
    for (let band = section.start; band < section.end; band++) {
      const width = 4 * (starts[(band & bandMask) + 1] - starts[band & bandMask]);
      // Each window of a group gets the whole energy.
      for (let quad = order.at(band); quad !== order.at(band + 1); ) {
        const lines = quad.lines(spectrum);
        let energy = zeros();
        for (let n = 0; n < width; n += 4, quad = quad.next) {
          state = nextRandom(state);
          const noise = f32x4.convert_i32x4_s(state);
          energy = mulAdd(energy, noise, noise);
          lines.setVec(n, noise);
        }
        const gain = splat(sections.gains[band] / sqrt<f32>(sumLanes(energy) + 1));
        for (let n = 0; n < width; n += 4) lines.setVec(n, mul(lines.vec(n), gain));
      }
    }
  }
}
