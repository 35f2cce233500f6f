// From spectra and their floors to the integers of the residue: rounding, coupling, and noise normalisation,
// which gives back to a stretch of lines the energy that rounding to zero took from it.

import { add, choose, flipSigns, mul, roundSmall, smaller, splat, sumLanes, zeros } from '../../dsp/simd';
import { gather, indexOfLargest } from '../../dsp/vector';
import { Floats, Ints } from '../../memory/views';
import { gains } from '../gains';
import { MAX_LINES } from './transforms';

/** libvorbis couples stereo and 5.1. */
const SLOTS = 6;
const store = changetype<Floats>(memory.data(SLOTS * 4 * MAX_LINES * 4, 16));
const candidates = changetype<Floats>(memory.data(MAX_LINES * 4, 16));
const lost = changetype<Floats>(memory.data(MAX_LINES * 4, 16));

/** What is known of each line of a channel that may yet be coupled. */
@unmanaged
class Lines {
  @inline
  static of(slot: i32): Lines {
    return changetype<Lines>(store.from(slot * 4 * MAX_LINES));
  }

  /** With the sign of the line. */
  @inline
  get energy(): Floats {
    return changetype<Floats>(this);
  }

  /** The energy to round, and afterwards what rounding left of it. */
  @inline
  get wanted(): Floats {
    return this.energy.from(MAX_LINES);
  }

  @inline
  get floorEnergy(): Floats {
    return this.energy.from(2 * MAX_LINES);
  }

  /** A mask of the lines that are loud enough to be coupled without loss. */
  @inline
  get exact(): Floats {
    return this.energy.from(3 * MAX_LINES);
  }
}

/** The settings for one block. native/vorbis/masking-glue.c mirrors this. */
@unmanaged
class Rules {
  lines: i32;
  /** Normalisation starts at this line, works on stretches, and adds a unit while this much energy is lost. */
  normalStart: i32;
  stretch: i32;
  threshold: f32;
  /** A line is exact from `lowRatio` times its floor on, and from `pointStart` up from `highRatio` times. */
  pointStart: i32;
  lowRatio: f32;
  highRatio: f32;
  couplingEnd: i32;
}

function from(first: i32, i: i32): v128 {
  return i32x4.ge_s(i32x4.add(i32x4.splat(i), i32x4(0, 1, 2, 3)), i32x4.splat(first));
}

function withSigns(magnitudes: v128, signs: v128): v128 {
  return roundSmall(flipSigns(smaller(splat(2097152), magnitudes), signs));
}

/** Notes the lines of `eligible` that round to zero, and what the others keep. */
function noteRounding(rules: Rules, lines: Lines, i: i32, ratio: v128, units: v128, eligible: v128): void {
  const vanishes = v128.and(eligible, f32x4.lt(ratio, splat(0.25)));
  const size = f32x4.convert_i32x4_s(units);
  lost.setVec(i, v128.and(ratio, vanishes));
  candidates.setVec(i, choose(vanishes, lines.wanted.vec(i), splat(-1)));
  const kept = mul(mul(size, size), lines.floorEnergy.vec(i));
  lines.wanted.setVec(i, choose(from(rules.normalStart, i), kept, lines.wanted.vec(i)));
}

function normalize(rules: Rules, lines: Lines, values: Ints): void {
  const stretch = rules.stretch;
  for (let start = rules.normalStart - (rules.normalStart % stretch); start < rules.lines; start += stretch) {
    const count = min(stretch, rules.lines - start);
    let sum = zeros();
    for (let i = start; i < start + count; i += 4) sum = add(sum, lost.vec(i));
    for (let missing = sumLanes(sum); missing >= rules.threshold && missing > 0; missing -= 1) {
      const i = start + indexOfLargest(candidates.from(start), count);
      candidates[i] = -1;
      values[i] = (changetype<Ints>(lines.energy)[i] >> 31) | 1;
      lines.wanted[i] = lines.floorEnergy[i];
    }
  }
}

/** `values` hold the levels of the floor, and get the residue. */
export function quantize(rules: Rules, slot: i32, spectrum: Floats, values: Ints): void {
  const lines = Lines.of(slot);
  for (let i = 0; i < rules.lines; i += 4) {
    const line = spectrum.vec(i);
    const floor = gather(gains, values.vec(i));
    const size = f32x4.div(f32x4.abs(line), floor);
    const units = withSigns(size, line);
    values.setVec(i, units);
    lines.energy.setVec(i, mul(line, f32x4.abs(line)));
    lines.wanted.setVec(i, mul(line, line));
    lines.floorEnergy.setVec(i, mul(floor, floor));
    const least = choose(from(rules.pointStart, i), splat(rules.highRatio), splat(rules.lowRatio));
    lines.exact.setVec(i, f32x4.ge(size, least));
    if (i + rules.stretch > rules.normalStart)
      noteRounding(rules, lines, i, mul(size, size), units, from(rules.normalStart, i));
  }
  normalize(rules, lines, values);
}

export function quantizeSilence(rules: Rules, slot: i32, values: Ints): void {
  const lines = Lines.of(slot);
  values.clear(rules.lines);
  lines.energy.clear(4 * MAX_LINES);
  for (let i = 0; i < rules.lines; i += 4) lines.floorEnergy.setVec(i, splat(1e-10));
}

/**
 * Turns two channels into a magnitude and an angle. Exact lines keep their integers. The others become one line
 * with the energy of both and no angle, which is rounded anew.
 */
export function couple(rules: Rules, firstSlot: i32, secondSlot: i32, magnitudes: Ints, angles: Ints): void {
  const first = Lines.of(firstSlot);
  const second = Lines.of(secondSlot);
  const noiseStart = max(rules.normalStart, rules.pointStart);
  for (let i = 0; i < rules.lines; i += 4) {
    const coupled = v128.not(from(rules.couplingEnd, i));
    const exact = v128.or(first.exact.vec(i), v128.and(second.exact.vec(i), coupled));
    const keeps = v128.and(exact, coupled);
    const merges = v128.andnot(coupled, exact);

    const a = magnitudes.vec(i);
    const b = angles.vec(i);
    const greater = choose(i32x4.gt_s(i32x4.abs(a), i32x4.abs(b)), a, b);
    const turn = choose(i32x4.gt_s(greater, zeros()), i32x4.sub(a, b), i32x4.sub(b, a));
    // Opposite values have two spellings, of which the books expect the one with a negative angle.
    const flips = i32x4.ge_s(turn, i32x4.shl(i32x4.abs(greater), 1));
    const magnitude = i32x4.sub(v128.xor(greater, flips), flips);
    angles.setVec(i, choose(coupled, v128.and(i32x4.sub(v128.xor(turn, flips), flips), keeps), b));

    const sum = add(first.energy.vec(i), second.energy.vec(i));
    const total = add(f32x4.abs(first.energy.vec(i)), f32x4.abs(second.energy.vec(i)));
    const point = choose(from(rules.pointStart, i), flipSigns(total, f32x4.lt(sum, zeros())), sum);
    const energy = choose(merges, point, choose(keeps, total, first.energy.vec(i)));
    const floorEnergy = add(first.floorEnergy.vec(i), second.floorEnergy.vec(i));
    first.energy.setVec(i, energy);
    first.wanted.setVec(i, choose(merges, f32x4.abs(point), first.wanted.vec(i)));
    first.exact.setVec(i, exact);
    first.floorEnergy.setVec(i, floorEnergy);
    second.energy.setVec(i, v128.andnot(second.energy.vec(i), merges));
    second.exact.setVec(i, v128.or(second.exact.vec(i), coupled));
    second.floorEnergy.setVec(i, floorEnergy);

    const ratio = f32x4.div(first.wanted.vec(i), floorEnergy);
    const units = withSigns(f32x4.sqrt(ratio), energy);
    magnitudes.setVec(i, choose(exact, choose(keeps, magnitude, a), units));
    if (i + rules.stretch > rules.normalStart)
      noteRounding(rules, first, i, ratio, units, v128.andnot(from(noiseStart, i), exact));
  }
  normalize(rules, first, magnitudes);
}
