// Chooses between left/right and mid/side for each band of a pair (ISO/IEC 14496-3, 4.6.8.1).

import { add, mul, mulAdd, splat, sub, sumIntLanes, sumLanes, zeros } from '../../dsp/simd';
import { toMidSide } from '../../psychoacoustics/stereo';
import { DEMAND, measureBand, roughLog2 } from './demand';
import { Element } from './element';
import { NOISE_COHERENT_COST } from './tuning';

function logOf(x: v128, weight: v128): v128 {
  return roughLog2(mulAdd(splat(1), mul(x, x), weight));
}

/** `scale` multiplies the weights, for the noise level that the frame is likely to get. */
export function chooseStereo(element: Element, scale: f32): void {
  for (let index = 0; index < element.codedBands; index++) {
    const start = element.starts[index];
    const count = element.starts[index + 1] - start;
    const left = element.left.lines.from(start);
    const right = element.right.lines.from(start);
    const leftBand = element.left.bands.at(index);
    const rightBand = element.right.bands.at(index);
    // The noise of mid and that of side both reach both speakers.
    const weight = leftBand.weight + rightBand.weight;
    const leftWeight = splat(DEMAND * scale * leftBand.weight);
    const rightWeight = splat(DEMAND * scale * rightBand.weight);
    const sumWeight = splat(0.25 * DEMAND * scale * weight);
    let saved = zeros();
    let products = zeros();
    for (let i = 0; i < count; i += 4) {
      const l = left.vec(i);
      const r = right.vec(i);
      const apart = i32x4.add(logOf(l, leftWeight), logOf(r, rightWeight));
      const joined = i32x4.add(logOf(add(l, r), sumWeight), logOf(sub(l, r), sumWeight));
      saved = i32x4.add(saved, i32x4.sub(apart, joined));
      products = mulAdd(products, l, r);
    }

    // Some decoders give each channel noise of its own even where it is to be shared, which widens the sound.
    const coherence = (sumLanes(products) * 2) / (leftBand.energy + rightBand.energy + 1);
    const widening = NOISE_COHERENT_COST * coherence * coherence;
    leftBand.noiseError += widening * leftBand.weight * leftBand.energy;
    rightBand.noiseError += widening * rightBand.weight * rightBand.energy;
    element.isCoherent[index] = u8(coherence > 0.6);

    const isMidSide = sumIntLanes(saved) > 0;
    element.isMidSide[index] = u8(isMidSide);
    if (!isMidSide) continue;
    toMidSide(left, right, count, 0.5, left, right);
    leftBand.weight = weight;
    rightBand.weight = weight;
    measureBand(element, element.left, index);
    measureBand(element, element.right, index);
  }
}
