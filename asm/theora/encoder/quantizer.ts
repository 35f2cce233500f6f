// Chooses the values of a block that give the least error plus the cost of their bits.
//
// Errors are sums of squares at the scale of `coefficients`, which is 64 times that of pixels.

import { sumLanes } from '../../dsp/simd';
import { Bytes, Floats, Ints, Shorts, View } from '../../memory/views';
import { PLACES } from '../setup';
import { entryOf, groupOf } from '../tokens';
import { LARGEST_VALUE, pairSymbol, valueSymbol } from './symbols';
import { TokenWriter } from './token-writer';
import { coefficients } from './transforms';

/** Ends are mostly coded in runs. */
const END_BITS: f32 = 2;

/** For each place: its index in zig-zag order. */
const INDICES = changetype<Bytes>(memory.data(64, 16));
for (let index = 0; index < 64; index++) INDICES[PLACES[index]] = u8(index);

/** A path is the cheapest way to code all before its `next`, where the last is not zero. */
const pathCosts = changetype<Floats>(memory.data(4 * 65, 16));
const pathBefore = changetype<Bytes>(memory.data(80, 16));
const pathValues = changetype<Shorts>(memory.data(2 * 72, 16));
/** The paths that may still be the best to go on from. */
const open = changetype<Bytes>(memory.data(80, 16));

function blockEnergy(): f32 {
  let sums = f32x4.splat(0);
  for (let i = 0; i < 64; i += 16) {
    const lower = i32x4.dot_i16x8_s(coefficients.vec(i), coefficients.vec(i));
    const upper = i32x4.dot_i16x8_s(coefficients.vec(i + 8), coefficients.vec(i + 8));
    sums = f32x4.add(sums, f32x4.convert_i32x4_s(i32x4.add(lower, upper)));
  }
  return sumLanes(sums);
}

/** The steps of one kind of block in one plane. */
@unmanaged
export class Quantizer {
  steps: Shorts;
  /** What one bit costs. */
  lambda: f32;
  /** The results of `quantize`. */
  dc: i32;
  cost: f32;
  private isIntra: bool;

  static readonly BYTES: i32 = 32 + 128 + 256 + 256;

  /** By place: the most that is certainly zero. */
  @inline
  private get thresholds(): Shorts {
    return changetype<Shorts>(changetype<usize>(this) + 32);
  }

  /** By index: one over the step, and the bits of the tokens that start there. */
  @inline
  private get inverses(): Floats {
    return changetype<Floats>(changetype<usize>(this) + 160);
  }

  @inline
  private get bits(): View<Bytes> {
    return changetype<View<Bytes>>(changetype<usize>(this) + 416);
  }

  prepare(steps: Shorts, lambda: f32, isIntra: bool, tokens: TokenWriter, side: i32): void {
    this.steps = steps;
    this.lambda = lambda;
    this.isIntra = isIntra;
    for (let index = 0; index < 64; index++) {
      const step: f32 = 2 * f32(steps[index]);
      this.inverses[index] = 1 / step;
      // A one saves 2 x step - step^2, and takes three bits at least.
      this.thresholds[PLACES[index]] = i16(
        index === 0 ? 32767 : min<f32>((step + (lambda * 3) / step) / 2, 32767),
      );
      this.bits[index] = tokens.costs(groupOf(index), side);
    }
  }

  /** A bit in zig-zag order for each coefficient that may be worth coding. */
  @inline
  private candidates(): u64 {
    let byPlace: u64 = 0;
    for (let i = 0; i < 64; i += 16) {
      const lower = i16x8.gt_s(i16x8.abs(coefficients.vec(i)), this.thresholds.vec(i));
      const upper = i16x8.gt_s(i16x8.abs(coefficients.vec(i + 8)), this.thresholds.vec(i + 8));
      byPlace |= u64(i8x16.bitmask(i8x16.narrow_i16x8_s(lower, upper))) << u64(i);
    }
    let byIndex: u64 = 0;
    for (; byPlace !== 0; byPlace &= byPlace - 1) byIndex |= u64(1) << u64(INDICES[i32(ctz(byPlace))]);
    return byIndex;
  }

  /** The first coefficient of an intra block is coded as a difference, so no value is cheaper than another. */
  @inline
  private quantizeDc(): f32 {
    const size = abs(f32(coefficients[0]));
    const level = i32(size * this.inverses[0] + (this.isIntra ? f32(0.5) : f32(0.36)));
    const restored: f32 = 2 * f32(level) * f32(this.steps[0]);
    this.dc = select(-level, level, coefficients[0] < 0);
    const bits = level === 0 ? 0 : i32(this.bits[0][valueSymbol(min(level, LARGEST_VALUE)) & 31]);
    return restored * (restored - size * 2) + this.lambda * (this.isIntra ? 5 : f32(bits));
  }

  /** Writes the entries after the first coefficient, and a 0. Returns their number, with that. */
  quantize(entries: Ints): i32 {
    const lambda = this.lambda;
    let best = 1;
    let paths = 1;
    open[0] = 1;
    pathCosts[1] = 0;
    for (let left = this.candidates(); left !== 0; left &= left - 1) {
      const index = i32(ctz(left));
      const coefficient = i32(coefficients[PLACES[index]]);
      const size = f32(abs(coefficient));
      const step: f32 = 2 * f32(this.steps[index]);
      const ratio = size * this.inverses[index];
      let least = f32.MAX_VALUE;
      let before = 0;
      let chosen = 0;
      // The nearest level, and the one below if that was rounded up.
      let level = max(min(i32(ratio + 0.5), LARGEST_VALUE), 1);
      for (const lowest = max(min(i32(ratio), level), 1); level >= lowest; level--) {
        const restored = f32(level) * step;
        const gain: f32 = restored * (restored - size * 2);
        const alone = i32(this.bits[index][valueSymbol(level) & 31]);
        for (let i = 0; i < paths; i++) {
          const from = i32(open[i]);
          const run = index - from;
          const pair = pairSymbol(run, level);
          const zeros = select(i32(this.bits[from][7 + i32(run > 8)]), 0, run > 0);
          const bits = select(i32(this.bits[from][pair & 31]), alone + zeros, pair !== 0);
          const cost = pathCosts[from] + gain + lambda * f32(bits);
          before = select(from, before, cost < least);
          chosen = select(level, chosen, cost < least);
          if (cost < least) least = cost;
        }
      }
      pathCosts[index + 1] = least;
      pathBefore[index + 1] = u8(before);
      pathValues[index + 1] = i16(select(-chosen, chosen, coefficient < 0));
      // A longer run is hardly ever cheaper, so a path that costs more than a later one is closed.
      while (paths > 0 && pathCosts[open[paths - 1]] >= least) paths--;
      open[paths++] = u8(index + 1);
      best = open[0];
    }
    this.cost = blockEnergy() + this.quantizeDc() + pathCosts[best] + lambda * END_BITS;

    let count = 0;
    for (let next = best; next > 1; next = pathBefore[next]) count++;
    entries[count] = 0;
    for (let next = best, at = count - 1; next > 1; next = pathBefore[next])
      entries[at--] = entryOf(pathValues[next], next - pathBefore[next]);
    return count + 1;
  }
}
