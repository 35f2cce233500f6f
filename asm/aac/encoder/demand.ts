// A quick estimate of the bits that lines take, for the choice of mid/side and of the noise level.

import { add, larger, largestLane, mul, mulAdd, splat, sumIntLanes, sumLanes, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { Channel } from './channel';
import { Element } from './element';

/** A line takes about half the logarithm of 1 plus this many times its weighted square. */
export const DEMAND: f32 = 2;

/** The bits of a float, less those of 1, are close to its logarithm. This keeps 8 bits behind the point. */
export function roughLog2(x: v128): v128 {
  return i32x4.shr_s(i32x4.sub(x, splat(1)), 15);
}

/** The bits of `count` lines, a multiple of 4, when their weights are multiplied by `scale`. */
export function estimateBits(demands: Floats, count: i32, scale: f32): f32 {
  const factor = splat(scale);
  let sum = zeros();
  for (let i = 0; i < count; i += 4)
    sum = i32x4.add(sum, roughLog2(mulAdd(splat(1), demands.vec(i), factor)));
  return f32(sumIntLanes(sum)) * (0.5 / 256);
}

/** Works out all that the quantizer needs to know of a band's lines. */
export function measureBand(element: Element, channel: Channel, index: i32): void {
  const band = channel.bands.at(index);
  const weight = splat(DEMAND * band.weight);
  const lines = channel.lines;
  const lineRoots = channel.roots;
  const powers = channel.powers;
  const demands = channel.demands;
  let energy = zeros();
  let roots = zeros();
  let peak = zeros();
  for (let i = element.starts[index], end = element.starts[index + 1]; i < end; i += 4) {
    const magnitude = f32x4.abs(lines.vec(i));
    const square = mul(magnitude, magnitude);
    const root = f32x4.sqrt(magnitude);
    const power = mul(root, f32x4.sqrt(root));
    lineRoots.setVec(i, root);
    powers.setVec(i, power);
    demands.setVec(i, mul(square, weight));
    energy = add(energy, square);
    roots = add(roots, root);
    peak = larger(peak, power);
  }
  band.energy = sumLanes(energy);
  band.roots = sumLanes(roots);
  band.peak = f32x4.extract_lane(largestLane(peak), 0);
}
