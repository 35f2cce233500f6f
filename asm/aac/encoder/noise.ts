// Perceptual noise substitution (ISO/IEC 14496-3, 4.6.13): the decoder fills a band with noise of a stated energy.

import { log2Lanes } from '../../dsp/math';
import { splat } from '../../dsp/simd';
import { Book } from '../codebooks';
import { ElementType } from '../syntax';
import { Band, Channel } from './channel';
import { Element } from './element';
import { NOISE_BITS, NOISE_COST, NOISE_LOWEST_HZ, NOISE_TONAL_COST } from './tuning';

/** The mean root of the magnitudes of Gaussian noise whose power is 1. */
const ROOT_OF_NOISE: f32 = 0.822;
/** The energies stay within the difference that a code can state. */
const MAX_ENERGY = 60;

/** Sets what noise would do in each band of a channel that holds left or right. */
export function rateNoise(element: Element, channel: Channel): void {
  const mode = element.mode;
  const isAllowed = element.type !== ElementType.LowFrequency;
  const first = isAllowed ? mode.bandsBelow(mode.linesBelow(NOISE_LOWEST_HZ)) : element.bandCount;
  for (let group = 0, index = 0; group < element.groupCount; group++) {
    for (let place = 0; place < element.bandCount; place++, index++) {
      const band = channel.bands.at(index);
      const energy = band.energy / f32(element.groupLengths[group]);
      band.noiseError = Infinity;
      // Noise fills a whole band, so it cannot stand in for one that the low-pass cuts.
      if (place < first || energy < 1 || mode.layout.starts[place + 1] > element.lineCount) continue;
      const count = f32(element.starts[index + 1] - element.starts[index]);
      const flatness = band.roots / (count * ROOT_OF_NOISE * sqrt(sqrt(band.energy / count)));
      band.noiseError =
        band.weight * band.energy * (NOISE_COST + NOISE_TONAL_COST * max<f32>(1 - flatness, 0));
      band.noiseEnergy = min(i32(f32x4.extract_lane(log2Lanes(splat(energy)), 0) * 2 + 0.5), MAX_ENERGY);
    }
  }
}

/** What noise saves against the best that the search has found. */
function savingOf(band: Band, scale: f32): f32 {
  return band.cost - (scale * band.noiseError + NOISE_BITS);
}

/** Gives `Book.Noise` to the bands where that costs least. Mid and side can only be replaced together. */
export function substituteNoise(element: Element, scale: f32): void {
  for (let index = 0; index < element.codedBands; index++) {
    const left = element.left.bands.at(index);
    const right = element.right.bands.at(index);
    const leftSaving = savingOf(left, scale);
    const rightSaving = savingOf(right, scale);
    const isJoint = element.isMidSide[index] !== 0;
    if ((isJoint ? leftSaving + rightSaving : leftSaving) > 0) left.book = Book.Noise;
    if ((isJoint ? leftSaving + rightSaving : rightSaving) > 0) right.book = Book.Noise;
  }
}
