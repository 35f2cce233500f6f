// Finds the attacks and sudden decays that call for short blocks, from the levels of seven bands, one in each
// lane, in steps of 64 samples.

import { sinTurns } from '../../dsp/math';
import { add, evens, larger, mul, mulAdd, odds, smaller, splat, sub, sumLanes, zeros } from '../../dsp/simd';
import { Bytes, Floats } from '../../memory/views';
import { Block } from '../block';
import { forwardMdct } from './transforms';

const BANDS = 7;
const HISTORY = 16;
const starts = changetype<Bytes>(memory.data<u8>([2, 4, 6, 9, 13, 17, 22]));
const widths = changetype<Bytes>(memory.data<u8>([4, 5, 6, 8, 8, 8, 8]));

/** For each pair of lines, its weight in each of eight lanes. */
const weights = changetype<Floats>(memory.data(32 * 8 * 4, 16));
const spectrum = changetype<Floats>(memory.data(128 * 4, 16));

export function prepareBands(): void {
  for (let band = 0; band < BANDS; band++) {
    const width = f64(widths[band]);
    for (let i = 0; i < i32(widths[band]); i++) {
      const weight = sinTurns((f64(i) + 0.5) / (2 * width)) * sinTurns(0.25 / width);
      weights[8 * (i32(starts[band]) + i) + band] = f32(weight);
    }
  }
}

/** What is kept of one channel. It starts as zeros. */
@unmanaged
class Watch {
  step: u32;

  @inline
  levels(back: i32): Floats {
    return changetype<Floats>(this).from(20 + 8 * (i32(this.step - back) & (HISTORY - 1)));
  }

  /** The energy near 0 Hz in the last steps. */
  @inline
  get rumble(): Floats {
    return changetype<Floats>(this).from(4);
  }
}

/** The decibels of energies, with the logarithm read off their bits as libvorbis is tuned for. */
function decibels(energy: v128): v128 {
  return sub(mul(f32x4.convert_i32x4_s(energy), splat(3.58855719e-7)), splat(382.3080943));
}

/** Rumble leaks into the lowest lines, which therefore count only above a slope that starts at this level. */
function leakage(watch: Watch): v128 {
  const rumble = watch.rumble;
  rumble[i32(watch.step) & (HISTORY - 1)] =
    spectrum[0] * spectrum[0] + 0.7 * spectrum[1] * spectrum[1] + 0.2 * spectrum[2] * spectrum[2];
  const sums = add(add(rumble.vec(0), rumble.vec(4)), add(rumble.vec(8), rumble.vec(12)));
  return sub(decibels(splat(sumLanes(sums) / 16)), f32x4(15, 23, 31, 39));
}

/** Returns 1 for a band that rose by more than its limit since the `span` steps before the last, plus 2 for a fall. */
export function detectAttack(
  watch: Watch,
  block: Block,
  samples: Floats,
  window: Floats,
  quietest: f32,
  span: i32,
  limits: Floats,
  margin: f32,
): i32 {
  for (let i = 0; i < 128; i += 4) spectrum.setVec(i, mul(samples.vec(i), window.vec(i)));
  forwardMdct(block, spectrum, spectrum);
  for (let i = 0, least = leakage(watch); i < 32; i += 4, least = sub(least, splat(32))) {
    const low = mul(spectrum.vec(2 * i), spectrum.vec(2 * i));
    const high = mul(spectrum.vec(2 * i + 4), spectrum.vec(2 * i + 4));
    spectrum.setVec(
      i,
      larger(decibels(add(evens(low, high), odds(low, high))), larger(least, splat(quietest))),
    );
  }
  let found = 0;
  for (let lane = 0; lane < 8; lane += 4) {
    let level = zeros();
    for (let i = i32(starts[lane]), end = i + 17; i < end; i++)
      level = mulAdd(level, spectrum.splat(i), weights.vec(8 * i + lane));
    watch.levels(0).setVec(lane, level);
    let highest = watch.levels(2).vec(lane);
    let lowest = highest;
    for (let back = 3; back < span + 2; back++) {
      highest = larger(highest, watch.levels(back).vec(lane));
      lowest = smaller(lowest, watch.levels(back).vec(lane));
    }
    const last = watch.levels(1).vec(lane);
    const rose = f32x4.gt(sub(larger(level, last), highest), add(limits.vec(lane), splat(margin)));
    const fell = f32x4.lt(sub(smaller(level, last), lowest), sub(limits.vec(BANDS + lane), splat(margin)));
    const used = (1 << (BANDS - lane)) - 1;
    found |= i32((i32x4.bitmask(rose) & used) !== 0) | (i32((i32x4.bitmask(fell) & used) !== 0) << 1);
  }
  watch.step++;
  return found;
}
