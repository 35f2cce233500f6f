// Quantizes a band with one scale factor, and counts what that costs in bits and in error.

import { exp2 } from '../../dsp/math';
import {
  add,
  choose,
  mul,
  mulAdd,
  splat,
  sub,
  sumIntLanes,
  sumLanes,
  wholeToInt,
  zeros,
} from '../../dsp/simd';
import { Floats, Shorts, Words } from '../../memory/views';
import { Book } from '../codebooks';
import { ESCAPE, IMPOSSIBLE, PAIR_COSTS, QUAD_COSTS } from './codes';
import { ROUNDING } from './tuning';

/** The scale factor whose gain is 1. */
export const UNITY = 100;
export const MAX_FACTOR = 255;

/** For each scale factor, what a magnitude to the power of 3/4 is multiplied by before it is rounded. */
export const MULTIPLIERS = changetype<Floats>(memory.data(4 * (MAX_FACTOR + 1), 16));

export function prepareMultipliers(): void {
  for (let factor = 0; factor <= MAX_FACTOR; factor++)
    MULTIPLIERS[factor] = f32(exp2(f64(UNITY - factor) * 0.1875));
}

/** What `tryBand` has found. */
@unmanaged
export class Trial {
  /** The bits in the books from 0 to 4, and in those from 5 to 11. See `QUAD_COSTS`. */
  quadCosts: v128;
  pairCosts: v128;
  /** The sums of the squared errors and of the squared lines that a decoder gets. */
  error: f32;
  energy: f32;

  /** The bits in the best book. */
  @inline
  get bits(): i32 {
    return leastOf(i16x8.min_u(this.quadCosts, this.pairCosts));
  }

  /** Writes the bits in each of the 16 books, and eight numbers more. */
  @inline
  listCosts(costs: Words): void {
    costs.setVec(0, this.quadCosts);
    costs.setVec(8, i16x8.splat(IMPOSSIBLE));
    costs.setVec(Book.FirstPair, this.pairCosts);
  }
}

export const trial = changetype<Trial>(memory.data(offsetof<Trial>(), 16));

/** The least of eight unsigned numbers. */
export function leastOf(x: v128): i32 {
  x = i16x8.min_u(x, v128.shuffle<i32>(x, x, 2, 3, 0, 1));
  x = i16x8.min_u(x, v128.shuffle<i32>(x, x, 1, 0, 3, 2));
  return i16x8.extract_lane_u(i16x8.min_u(x, i32x4.shr_u(x, 16)), 0);
}

function roundMagnitudes(scaled: v128): v128 {
  return f32x4.floor(add(scaled, splat(ROUNDING)));
}

/** The bits of the escapes of four magnitudes. One from 2^n on takes 2n - 3. */
function escapeBits(rounded: v128): v128 {
  const bits = i32x4.sub(i32x4.shl(i32x4.shr_u(rounded, 23), 1), i32x4.splat(2 * 127 + 3));
  return v128.and(bits, f32x4.ge(rounded, splat(f32(ESCAPE))));
}

/**
 * Fills `trial` for `count` lines, given as their magnitudes to the powers of 3/4 and of 1/2. A line's error is taken from
 * the slope of the power law at the line, unless it becomes 0.
 */
export function tryBand(powers: Floats, roots: Floats, count: i32, multiplier: f32, peak: f32): void {
  const multipliers = splat(multiplier);
  const slope = splat(4 / (3 * multiplier));
  const one = splat(1);
  // These make two addresses in `PAIR_COSTS`, and the two halves of one in `QUAD_COSTS`.
  const limits = i16x8(16, 16, 16, 16, 3, 3, 3, 3);
  const digits = i16x8(17 * 16, 16, 17 * 16, 16, 64 * 16, 16 * 16, 4 * 16, 16);
  let quadCosts = zeros();
  let pairCosts = zeros();
  let error = zeros();
  let energy = zeros();
  for (let i = 0; i < count; i += 4) {
    const power = powers.vec(i);
    const scaled = mul(power, multipliers);
    const rounded = roundMagnitudes(scaled);
    const whole = wholeToInt(rounded);
    const places = i32x4.dot_i16x8_s(i16x8.min_s(i16x8.narrow_i32x4_s(whole, whole), limits), digits);
    const pairs = i64x2.extract_lane(places, 0);
    const quads = i64x2.extract_lane(places, 1);
    const pairCost = i16x8.add_sat_u(
      v128.load(PAIR_COSTS.address + usize(u32(pairs))),
      v128.load(PAIR_COSTS.address + usize(pairs >>> 32)),
    );
    pairCosts = i16x8.add_sat_u(pairCosts, pairCost);
    quadCosts = i16x8.add_sat_u(
      quadCosts,
      v128.load(QUAD_COSTS.address + usize(u32(quads)) + usize(quads >>> 32)),
    );

    // The error and the decoded magnitude are both over the line's fourth root here.
    const root = roots.vec(i);
    const miss = choose(f32x4.lt(rounded, one), power, mul(sub(scaled, rounded), slope));
    const decoded = sub(power, miss);
    error = mulAdd(error, mul(miss, miss), root);
    energy = mulAdd(energy, mul(decoded, decoded), root);
  }
  if (peak * multiplier + ROUNDING >= f32(ESCAPE)) {
    let escapes = zeros();
    for (let i = 0; i < count; i += 4)
      escapes = i32x4.add(escapes, escapeBits(roundMagnitudes(mul(powers.vec(i), multipliers))));
    pairCosts = i16x8.add_sat_u(pairCosts, i16x8.splat(i16(sumIntLanes(escapes))));
  }
  trial.quadCosts = quadCosts;
  trial.pairCosts = pairCosts;
  trial.error = sumLanes(error);
  trial.energy = sumLanes(energy);
}

/** Writes the quantized values, with the signs of `lines`. */
export function quantizeBand(
  lines: Floats,
  powers: Floats,
  count: i32,
  multiplier: f32,
  quantized: Shorts,
): void {
  for (let i = 0; i < count; i += 4) {
    const whole = wholeToInt(roundMagnitudes(mul(powers.vec(i), splat(multiplier))));
    const signs = i32x4.shr_s(lines.vec(i), 31);
    const values = i32x4.sub(v128.xor(whole, signs), signs);
    v128.store64_lane(quantized.from(i).address, i16x8.narrow_i32x4_s(values, values), 0);
  }
}
