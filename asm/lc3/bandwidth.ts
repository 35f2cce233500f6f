// Finds signals that were sampled at a lower rate, so that no noise is filled in above their edge.

import { sumOf } from '../dsp/vector';
import { Bytes, Floats } from '../memory/views';
import { Mode } from './mode';

/**
 * The first and last band of the quiet region above each bandwidth. There is a row of ten regions for
 * each frame duration: one for 16 kHz, two for 24, three for 32 and four for 48.
 */
// biome-ignore format: a row for each frame duration
const REGIONS = changetype<Bytes>(memory.data<u8>([
  24, 34,  24, 32, 35, 39,  24, 31, 33, 38, 39, 42,  22, 29, 31, 35, 37, 40, 41, 43,
  39, 49,  35, 44, 47, 51,  34, 42, 44, 49, 50, 53,  32, 40, 42, 46, 48, 51, 52, 54,
  51, 63,  45, 55, 58, 63,  42, 51, 53, 58, 60, 63,  40, 48, 51, 55, 57, 60, 61, 63,
  53, 63,  47, 56, 59, 63,  44, 52, 54, 59, 60, 63,  41, 49, 51, 55, 57, 60, 61, 63,
]));

/** The drop in energy that marks each edge: 15, 23, 20 and 20 dB. */
const DROPS = changetype<Floats>(memory.data<f32>([31.622776, 199.52623, 100, 100]));

/** Other frames always have the widest bandwidth. */
export function statesBandwidth(mode: Mode): bool {
  return !mode.highResolution && !mode.isShort;
}

export function bandwidthBits(mode: Mode): i32 {
  return !statesBandwidth(mode) ? 0 : 32 - clz(mode.rateIndex);
}

export function detectBandwidth(mode: Mode, energies: Floats): i32 {
  const widest = mode.widestBandwidth;
  if (!statesBandwidth(mode)) return widest;
  const regions = REGIONS.from(20 * (mode.steps - 1) + widest * (widest - 1));

  let bandwidth = widest;
  for (; bandwidth > 0; bandwidth--) {
    const first = i32(regions[2 * bandwidth - 2]);
    const count = i32(regions[2 * bandwidth - 1]) - first + 1;
    if (sumOf(energies.from(first), count) >= f32(count * (bandwidth === 1 ? 20 : 10))) break;
  }
  if (bandwidth === widest) return widest;

  // Quiet is not enough: a cut-off also shows as a steep edge.
  const edge = i32(regions[2 * bandwidth]);
  const span = bandwidth < 2 ? 4 : bandwidth === 2 ? 3 : mode.steps === 3 ? 2 : 1;
  for (let band = edge - span + 1; band <= edge + 1; band++) {
    if (energies[band - span] > DROPS[bandwidth] * energies[band]) return bandwidth;
  }
  return widest;
}
