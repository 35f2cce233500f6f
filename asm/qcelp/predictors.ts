// From line spectral frequencies to the predictors of the four blocks, one block in each lane.

import { cosTurnsLanes } from '../dsp/math';
import { add, mul, mulAdd, splat, sub, zeros } from '../dsp/simd';
import { Floats } from '../memory/views';
import { lsp } from './envelope';
import { ORDER, Rate } from './frame';

/** Taps are a[10] down to a[0], which is 1, and a zero. */
export const TAP_FLOATS = 12;
const WIDENING: f32 = 0.9883;

const predictors = changetype<Floats>(memory.data(4 * 4 * TAP_FLOATS, 16));
/** The first halves of two symmetric polynomials, whose roots are every other frequency. */
const sums = changetype<Floats>(memory.data(16 * 8, 16)).from(8);
const differences = changetype<Floats>(memory.data(16 * 8, 16)).from(8);

export function predictorOf(block: i32): Floats {
  return predictors.from(block * TAP_FLOATS);
}

/** Multiplies out the factors 1 - 2 cos(πf) / z + 1 / z², starting with frequency `first`. */
function expand(previous: Floats, progress: v128, first: i32, polynomial: Floats): void {
  polynomial.setVec(0, splat(1));
  for (let k = 1; k <= 5; k++) polynomial.setVec(4 * k, zeros());
  for (let i = first; i < ORDER; i += 2) {
    const frequency = mulAdd(mul(lsp.splat(i), progress), previous.splat(i), sub(splat(1), progress));
    const middle = mul(splat(-2), cosTurnsLanes(mul(splat(0.5), frequency)));
    for (let k = 20; k > 0; k -= 4)
      polynomial.setVec(
        k,
        mulAdd(add(polynomial.vec(k), polynomial.vec(k - 8)), middle, polynomial.vec(k - 4)),
      );
  }
}

function putTap(index: i32, lanes: v128): void {
  const place = predictors.from(ORDER - index);
  v128.store32_lane(place.address, lanes, 0);
  v128.store32_lane(place.from(TAP_FLOATS).address, lanes, 1);
  v128.store32_lane(place.from(2 * TAP_FLOATS).address, lanes, 2);
  v128.store32_lane(place.from(3 * TAP_FLOATS).address, lanes, 3);
}

/** Fills `weights` for `weigh`, with powers of `factor`. */
export function fillWeights(factor: f32, weights: Floats): void {
  let weight: f32 = 1;
  for (let k = ORDER; k >= 0; k--, weight *= factor) weights[k] = weight;
}

/** Turns A(z) into A(z / factor). */
export function weigh(taps: Floats, weights: Floats, result: Floats): void {
  for (let k = 0; k < TAP_FLOATS; k += 4) result.setVec(k, mul(taps.vec(k), weights.vec(k)));
}

const widening = changetype<Floats>(memory.data(4 * TAP_FLOATS, 16));

export function preparePredictors(): void {
  fillWeights(WIDENING, widening);
}

/** Fills the predictors, on the way from the `previous` frequencies to `lsp`. */
export function interpolate(previous: Floats, rate: Rate): void {
  const isCoded = rate >= Rate.Quarter && rate <= Rate.Full;
  const progress = isCoded ? f32x4(0.25, 0.5, 0.75, 1) : splat(rate === Rate.Eighth ? 0.625 : 1);
  expand(previous, progress, 0, sums);
  expand(previous, progress, 1, differences);
  putTap(0, splat(1));
  for (let k = 1; k <= 5; k++) {
    const p = add(sums.vec(4 * k), sums.vec(4 * k - 4));
    const q = sub(differences.vec(4 * k), differences.vec(4 * k - 4));
    putTap(k, mul(splat(0.5), add(p, q)));
    putTap(ORDER + 1 - k, mul(splat(0.5), sub(p, q)));
  }
  for (let block = 0; block < 4; block++) weigh(predictorOf(block), widening, predictorOf(block));
}
