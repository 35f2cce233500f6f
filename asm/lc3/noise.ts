// Noise filling: runs of lines that were quantised to zero get noise of the level they had.

import { add, choose, firstLanes, flipSigns, splat, sumIntLanes, sumLanes, zeros } from '../dsp/simd';
import { Floats, Ints } from '../memory/views';
import { Frame } from './frame';
import { magnitudes } from './lines';
import { Mode } from './mode';

const MULTIPLIER = 31821;
const INCREMENT = 13849;

/** For each mask of four lanes, the multipliers and increments that jump the seed to each set lane. */
const jumps = changetype<Ints>(memory.data(16 * 8 * 4, 16));

export function prepareNoise(): void {
  for (let mask = 0; mask < 16; mask++) {
    for (let lane = 0, multiplier = 1, increment = 0; lane < 4; lane++) {
      if (((mask >> lane) & 1) !== 0) {
        multiplier *= MULTIPLIER;
        increment = increment * MULTIPLIER + INCREMENT;
      }
      jumps[8 * mask + lane] = multiplier;
      jumps[8 * mask + 4 + lane] = increment;
    }
  }
}

/** A line is filled when this many on each side are zero too. */
export function reachOf(mode: Mode): i32 {
  return max(mode.steps - 1, 1);
}

export function firstFilledLine(mode: Mode): i32 {
  return mode.isShort ? 6 : 6 * mode.steps;
}

/** Which of the four lines from `line` on are filled. None is from `end` on. */
export function holesAt(line: i32, reach: i32, end: i32): v128 {
  const around = magnitudes.from(line - 3);
  let any = v128.or(v128.or(around.vec(2), around.vec(3)), around.vec(4));
  if (reach > 1) any = v128.or(any, v128.or(around.vec(1), around.vec(5)));
  if (reach > 2) any = v128.or(any, v128.or(around.vec(0), around.vec(6)));
  return v128.and(i32x4.eq(any, zeros()), firstLanes(end - line));
}

/** 0 for the loudest noise, half a step of the quantiser, to 7. It suits the holes from `first` to `last`. */
export function noiseLevelOf(
  mode: Mode,
  frame: Frame,
  spectrum: Floats,
  inverseGain: f32,
  first: i32,
  last: i32,
): i32 {
  const end = mode.linesOf(frame.bandwidth);
  const reach = reachOf(mode);
  const beyond = magnitudes.vec(end);
  magnitudes.setVec(end, zeros());
  let sum = zeros();
  let negatedCount = zeros();
  for (let line = first; line < last; line += 4) {
    const holes = holesAt(line, reach, last);
    sum = add(sum, v128.and(holes, f32x4.abs(spectrum.vec(line))));
    negatedCount = i32x4.add(negatedCount, holes);
  }
  magnitudes.setVec(end, beyond);
  const mean = (sumLanes(sum) * inverseGain) / f32(max(-sumIntLanes(negatedCount), 1));
  return min(max(8 - i32(mean * 16 + 0.5), 0), 7);
}

export function estimateNoiseLevel(mode: Mode, frame: Frame, spectrum: Floats, inverseGain: f32): i32 {
  return noiseLevelOf(
    mode,
    frame,
    spectrum,
    inverseGain,
    firstFilledLine(mode),
    mode.linesOf(frame.bandwidth),
  );
}

/** The spectrum itself seeds the noise. `magnitudes` is zero from `frame.lines` on. */
export function noiseSeed(frame: Frame): i32 {
  let sum = zeros();
  let index = i32x4(0, 1, 2, 3);
  for (let line = 0, end = frame.lines; line < end; line += 4, index = i32x4.add(index, i32x4.splat(4))) {
    sum = i32x4.add(sum, i32x4.dot_i16x8_s(v128.and(magnitudes.vec(line), i32x4.splat(0x7fff)), index));
  }
  return sumIntLanes(sum);
}

export function isSilent(frame: Frame): bool {
  return (
    frame.lines === 2 && (magnitudes[0] | magnitudes[1] | frame.gainIndex) === 0 && frame.noiseLevel === 7
  );
}

/** Fills the holes of `spectrum`, and spoils `magnitudes` above the bandwidth. */
export function fillNoise(mode: Mode, frame: Frame, gain: f32, spectrum: Floats): void {
  if (isSilent(frame)) return;
  let seed = noiseSeed(frame);
  const end = mode.linesOf(frame.bandwidth);
  const reach = reachOf(mode);
  const level = splat((gain * (8 - f32(frame.noiseLevel))) / 16);
  magnitudes.setVec(end, zeros());
  for (let line = firstFilledLine(mode); line < end; line += 4) {
    const holes = holesAt(line, reach, end);
    const jump = jumps.from(8 * i32x4.bitmask(holes));
    // Only the low 16 bits of a seed count, and the top one of those is the sign.
    const seeds = i16x8.add(i16x8.mul(i32x4.splat(seed), jump.vec(0)), jump.vec(4));
    spectrum.setVec(line, choose(holes, flipSigns(level, i32x4.shl(seeds, 16)), spectrum.vec(line)));
    seed = seed * jump[3] + jump[7];
  }
}
