// The global gain, which sets the step of the quantiser. An index counts 1/28 of a decade.

import { exp2, LOG2_10, log2, log2Lanes } from '../dsp/math';
import {
  add,
  choose,
  firstLanes,
  larger,
  mul,
  mulAdd,
  splat,
  sub,
  sumEach,
  sumLanes,
  zeros,
} from '../dsp/simd';
import { Floats } from '../memory/views';
import { PLUS } from './dialect';
import { MAX_FRAME_SIZE, Mode } from './mode';

export function gainOffset(mode: Mode, bytes: i32): i32 {
  const rate = mode.rateIndex + 1;
  if (mode.isShort) {
    // In units of 2^-16 for each byte.
    const slope = rate === 3 ? 17476 : rate === 4 ? 13107 : rate === 5 ? 10486 : 17408;
    return -min(105 + 5 * rate + min((bytes * slope) >> 16, 115), rate === 2 ? 135 : 255);
  }
  return -min(105 + 5 * rate + min((8 * bytes) / (10 * rate), 115), rate === 6 ? 181 : 255);
}

export function gainOf(mode: Mode, bytes: i32, index: i32): f64 {
  return exp2(f64(index + gainOffset(mode, bytes)) * (LOG2_10 / 28));
}

/** The largest quantised magnitude. */
export function magnitudeLimit(mode: Mode): f32 {
  return mode.highResolution ? 0x7fff00 : 0x7fff;
}

/** The lowest index at which the peak stays within the limit. */
export function lowestGainIndex(mode: Mode, bytes: i32, peak: f32): i32 {
  if (peak === 0) return 0;
  const steps = i32(ceil(log2(f64(peak) / f64(magnitudeLimit(mode))) * (28 / LOG2_10)));
  return min(max(steps - gainOffset(mode, bytes), 0), 255);
}

/** In high resolution, an energy added to all lines so that bits are not spent far below the peak. */
function noiseFloor(mode: Mode, bytes: i32, spectrum: Floats, peak: f32): f32 {
  let mass = zeros();
  let moment = zeros();
  let position = f32x4(0, 1, 2, 3);
  for (let i = 0, end = mode.lines; i < end; i += 4, position = add(position, splat(4))) {
    const size = f32x4.abs(spectrum.vec(i));
    mass = add(mass, size);
    moment = mulAdd(moment, size, position);
  }
  if (PLUS) {
    const lowness = max<f32>(
      8 - ((sumLanes(moment) + 1e-5) * 1.6) / ((sumLanes(mass) + 1e-5) * f32(mode.steps)),
      0,
    );
    const bias =
      mode.steps < 3 ? 6 * (mode.steps - 2) : mode.rateIndex === 5 ? mode.steps - 2 : 3 * mode.steps - 7;
    return peak * f32(exp2(-f64(min(max((32 * bytes) / (125 * mode.steps) + bias, 6), 23)) - lowness));
  }
  const lowness = ((sumLanes(mass) + 1e-5) * 1.6) / ((sumLanes(moment) + 1e-5) * f32(mode.steps));
  const bias = mode.steps === 1 ? -6 : mode.steps === 2 ? 0 : mode.rateIndex === 4 ? 2 : 5;
  const depth =
    min(max((32 * bytes) / (125 * mode.steps) + bias, 6), 23) + 8 - i32(min<f32>(lowness + 0.5, 8));
  return peak * reinterpret<f32>((127 - depth) << 23);
}

/** The energy of each group of four lines in dB, and the highest from each group on. */
const levels = changetype<Floats>(memory.data(MAX_FRAME_SIZE + 16, 16));
const highestAhead = changetype<Floats>(memory.data(MAX_FRAME_SIZE + 16, 16));

function squares(x: Floats, i: i32): v128 {
  return mul(x.vec(i), x.vec(i));
}

function measureLevels(spectrum: Floats, groups: i32, floor: f32): void {
  let ahead = splat(-Infinity);
  let inside = firstLanes(((groups - 1) & 3) + 1);
  for (let i = (groups - 1) & ~3; i >= 0; i -= 4, inside = i32x4.splat(-1)) {
    const x = spectrum.from(4 * i);
    const energy = sumEach(squares(x, 0), squares(x, 4), squares(x, 8), squares(x, 12));
    const decibels = mul(splat(3.0103), log2Lanes(larger(add(energy, splat(floor)), splat(1e-10))));
    const level = choose(inside, decibels, splat(-Infinity));
    levels.setVec(i, level);
    let highest = larger(level, v128.shuffle<f32>(level, level, 1, 2, 3, 3));
    highest = larger(larger(highest, v128.shuffle<f32>(highest, highest, 2, 3, 3, 3)), ahead);
    highestAhead.setVec(i, highest);
    ahead = v128.shuffle<f32>(highest, highest, 0, 0, 0, 0);
  }
}

/** What the spectrum would cost at a gain of `decibels`, in units of 1/1.4 bit. */
function estimatedCost(groups: i32, decibels: f32): f32 {
  const gain = splat(decibels);
  let cost = zeros();
  for (let i = 0; i < groups; i += 4) {
    const excess = sub(levels.vec(i), gain);
    const loud = larger(add(excess, splat(7)), sub(add(excess, excess), splat(36)));
    // Groups below the gain cost a little, unless nothing louder follows them.
    const quiet = v128.and(f32x4.ge(highestAhead.vec(i), gain), splat(2.7));
    cost = add(cost, choose(f32x4.lt(excess, zeros()), quiet, loud));
  }
  return sumLanes(cost);
}

/** The lowest index whose estimated cost is within `bits`, by bisection. */
export function estimateGainIndex(mode: Mode, bytes: i32, spectrum: Floats, peak: f32, bits: i32): i32 {
  const groups = mode.lines >> 2;
  measureLevels(spectrum, groups, mode.highResolution ? noiseFloor(mode, bytes, spectrum, peak) : 0);
  const offset = gainOffset(mode, bytes);
  let index = 255;
  for (let step = 128; step > 0; step >>= 1) {
    const cost = estimatedCost(groups, f32(index - step + offset) * (20.0 / 28));
    index -= step & -i32(cost <= f32(bits) * 1.4);
  }
  return index;
}

/** By how many bits a frame may miss its budget before the gain is moved further. */
function tolerance(mode: Mode, bits: i32): i32 {
  const low = 80 + 150 * mode.rateIndex;
  const middle = 500 + 525 * mode.rateIndex;
  if (bits < low) return (bits + 56) >> 4;
  if (bits >= middle) return (min(bits, 850 * (mode.rateIndex + 1)) + 24) / 48;
  const start = 3 * (low + 48);
  const span = middle - low;
  return ((start + 24) * span + (bits - low) * (middle - start)) / (48 * span);
}

/** The index to use, now that `index` is known to take `bits`. */
export function correctGainIndex(mode: Mode, index: i32, lowest: i32, bits: i32, budget: i32): i32 {
  const delta = tolerance(mode, bits);
  if (bits <= budget) {
    return !mode.highResolution && bits < budget - delta - 2 ? max(index - 1, lowest) : index;
  }
  if (!mode.highResolution) return min(index + (bits < budget + delta ? 1 : 2), 255);
  if (PLUS) {
    const fifths = mode.steps === 1 ? (budget >= 520 ? 20 : 15) : mode.steps === 2 ? 10 : 9 - mode.steps;
    return min(index + min((fifths * (bits - budget + delta)) / (5 * delta), 2 * fifths), 255);
  }
  const stride = mode.steps === 1 ? (bits >= 520 ? 4 : 3) : mode.steps === 2 ? 2 : 1;
  return min(index + stride + (stride * (bits - budget)) / delta, 255);
}
