// Picks the entries that stand for a frame's line spectral frequencies.

import { cosTurnsLanes } from '../../dsp/math';
import { add, flipSigns, mul, mulAdd, mulSub, splat, sub, zeros } from '../../dsp/simd';
import { indexOfLargest } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import {
  blendLsp,
  FLAT,
  firstSteps,
  isPlausible,
  isSpread,
  LSP_FLOATS,
  lookUpLsp,
  secondSteps,
} from '../envelope';
import { frame, ORDER, Rate } from '../frame';
import { STARTS } from '../tables/lsp';
import { autocorrelation, polynomial } from './analysis';

const weights = changetype<Floats>(memory.data(4 * LSP_FLOATS, 16));
const target = changetype<Floats>(memory.data(4 * LSP_FLOATS, 16));
const slopes = changetype<Floats>(memory.data(16 * ORDER, 16));
const scores = changetype<Floats>(memory.data(4 * 128, 16));

/**
 * How much an error in each frequency raises the energy of the residual (Gardner and Rao, 1995), four at a time. The
 * predictor's slope along a frequency is that frequency's polynomial without its own factor.
 */
function weighFrequencies(frequencies: Floats): void {
  const odd = f32x4(1, -1, 1, -1);
  for (let i = 0; i < ORDER; i += 4) {
    const cosine = cosTurnsLanes(mul(splat(0.5), frequencies.vec(i)));
    let before = zeros();
    let now = splat(1);
    for (let k = 0; k < 5; k++) {
      slopes.setVec(4 * k, now);
      slopes.setVec(4 * (ORDER - 1 - k), flipSigns(now, odd));
      const tap = add(polynomial.splat(k + 1), flipSigns(polynomial.splat(ORDER - k), odd));
      const next = mulAdd(sub(tap, before), add(cosine, cosine), now);
      before = now;
      now = next;
    }
    let sum = zeros();
    for (let lag = 0; lag < ORDER; lag++) {
      let products = zeros();
      for (let k = lag; k < ORDER; k++)
        products = mulAdd(products, slopes.vec(4 * k), slopes.vec(4 * (k - lag)));
      sum = mulAdd(sum, products, splat((lag === 0 ? f32(0.5) : f32(1)) * autocorrelation[lag]));
    }
    weights.setVec(i, mul(f32x4.abs(sum), mulSub(splat(1), cosine, cosine)));
  }
}

function searchCodebooks(): void {
  let base: f32 = 0;
  for (let pair = 0; pair < 5; pair++) {
    const start = i32(STARTS[pair]);
    const count = STARTS[pair + 1] - start;
    for (let i = 0; i < count; i += 4) {
      const first = add(splat(base), firstSteps.vec(start + i));
      const low = sub(target.splat(2 * pair), first);
      const high = sub(target.splat(2 * pair + 1), add(first, secondSteps.vec(start + i)));
      const error = mulAdd(
        mul(mul(low, low), weights.splat(2 * pair)),
        mul(high, high),
        weights.splat(2 * pair + 1),
      );
      scores.setVec(i, f32x4.neg(error));
    }
    const best = indexOfLargest(scores, count);
    frame.lsp[pair] = u8(best);
    base += firstSteps[start + best] + secondSteps[start + best];
  }
  lookUpLsp();
}

/** Some decoders want more room between the frequencies of the quarter rate than the standard's does. */
export function suitsQuarterRate(): bool {
  return isPlausible(Rate.Quarter) && isSpread(2, 0.0801);
}

/** Fills the codes and `lsp`. An envelope that a decoder would take for damage is flattened until it passes. */
export function quantizeFrequencies(frequencies: Floats, isQuarter: bool): void {
  weighFrequencies(frequencies);
  for (let step = 0; step <= 16; step++) {
    blendLsp(frequencies, FLAT, f32(step * step) / 256, target);
    if (step === 16) for (let i = 0; i < ORDER; i++) weights[i] = 1;
    searchCodebooks();
    if (isPlausible(Rate.Full) && (!isQuarter || suitsQuarterRate())) return;
  }
}
