// The gains, noise levels and sinusoids that bring the high band to an envelope (ISO/IEC 14496-3, 4.6.18.7.2 to
// 4.6.18.7.5). All are worked out as energies, for four bands at once, and their roots are taken at the end.

import { add, choose, firstLanes, mul, mulAdd, smaller, splat, zeros } from '../../../dsp/simd';
import { sumOf } from '../../../dsp/vector';
import { Bytes, Floats } from '../../../memory/views';
import { BAND_VALUES, fillBands, lanesOf } from './band-values';
import { Borders } from './borders';
import { interpolatesFrequency, limiterGainOf } from './header';
import { matrix } from './matrix';
import { squareOf } from './prediction';
import { Sbr } from './state';

/** The square of how far a gain may exceed the mean of its limiter band: -3, 0 or 3 dB, or without limit. */
const LIMITS = changetype<Floats>(memory.data<f32>([0.5011932, 1, 1.9952692, 1e20]));
const LARGEST_GAIN: f32 = 1e10;
/** What the limiter takes away is made up for by 4 dB at most. */
const LARGEST_BOOST: f32 = 2.5118864;
/** This keeps the quotient of two sums finite. */
const EPSILON: f32 = 1.1920929e-7;
/** No sound needs energies beyond 2^66 or below 2^-24, and with them the products here could overflow. */
const MOST_HALF_OCTAVES = 132;
const FEWEST_HALF_OCTAVES = -48;

const arrays = changetype<Floats>(memory.data(7 * BAND_VALUES * 4, 16));
/** The results, which are amplitudes. The noise levels follow the gains. */
export const gains = arrays;
export const noiseLevels = arrays.from(BAND_VALUES);
export const sineLevels = arrays.from(2 * BAND_VALUES);
/** The energy that each band should have, what it has, and what it would have with the limited gains. */
const wanted = arrays.from(3 * BAND_VALUES);
const present = arrays.from(4 * BAND_VALUES);
const reached = arrays.from(5 * BAND_VALUES);
/** A number of each limiter band, repeated for its QMF bands. */
const shared = arrays.from(6 * BAND_VALUES);

function valuesAt(row: Bytes, band: i32): v128 {
  return i32x4.extend_low_i16x8_u(v128.load8x8_u(row.from(band).address));
}

/** 2^(n/2) in each lane. */
function halfOctaves(n: v128): v128 {
  const limited = i32x4.max_s(
    i32x4.min_s(n, i32x4.splat(MOST_HALF_OCTAVES)),
    i32x4.splat(FEWEST_HALF_OCTAVES),
  );
  const base = choose(i32x4.shr_s(i32x4.shl(limited, 31), 31), splat(1.4142135), splat(1));
  return i32x4.add(base, i32x4.shl(i32x4.shr_s(limited, 1), 23));
}

/** The share of channel `index` in a coupled pair, times 2. `balance` is in half octaves, and 24 is the middle. */
function shareOf(index: i32, balance: v128): v128 {
  const ratio = halfOctaves(i32x4.sub(i32x4.splat(24), balance));
  return f32x4.div(index === 0 ? splat(2) : add(ratio, ratio), add(splat(1), ratio));
}

/** Sets `wanted`, and puts the ratio of noise to the rest in `noiseLevels`. */
function dequantize(sbr: Sbr, index: i32, envelope: i32): void {
  const channel = sbr.channel(sbr.isCoupled ? 0 : index);
  const second = sbr.channel(1);
  const shift = i32(channel.grid.hasCoarseSteps);
  const floor = i32(envelope >= channel.grid.noiseSplit);
  for (let k = sbr.bands.start; k < sbr.bands.end; k += 4) {
    const level = i32x4.shl(valuesAt(channel.levels(envelope), k), shift);
    let energy = halfOctaves(i32x4.add(i32x4.splat(12), level));
    let noise = halfOctaves(i32x4.sub(i32x4.splat(12), i32x4.shl(valuesAt(channel.noiseFloor(floor), k), 1)));
    if (sbr.isCoupled) {
      energy = mul(energy, shareOf(index, i32x4.shl(valuesAt(second.levels(envelope), k), shift)));
      noise = mul(noise, shareOf(index, i32x4.shl(valuesAt(second.noiseFloor(floor), k), 1)));
    }
    wanted.setVec(k, energy);
    noiseLevels.setVec(k, noise);
  }
}

/** Sets `present` to the mean energy of each QMF band over the slots from `start` to `end`. */
function measure(borders: Borders, start: i32, end: i32): void {
  const weight = splat(1 / f32(end - start));
  for (let k = borders[0]; k < borders.end; k += 4) {
    let even = zeros();
    let odd = zeros();
    for (let x = matrix.later(start).higher(k), left = end - start; left > 0; left -= 2, x = x.later(2)) {
      even = add(even, squareOf(x.re, x.im));
      odd = add(odd, squareOf(x.later(1).re, x.later(1).im));
    }
    present.setVec(k, mul(add(even, odd), weight));
  }
}

function averageOverBands(borders: Borders): void {
  for (let i = 0; i < borders.count; i++) {
    const width = borders[i + 1] - borders[i];
    fillBands(shared, borders[i], borders[i + 1], sumOf(present.from(borders[i]), width) / f32(width));
  }
  present.copy(shared, BAND_VALUES);
}

/** Widens a set of QMF bands to the whole of each envelope band that has one of them. */
function widen(set: u64, borders: Borders): u64 {
  let wide: u64 = 0;
  for (let i = 0; set !== 0 && i < borders.count; i++) {
    const band = ((u64(1) << u64(borders[i + 1] - borders[i])) - 1) << u64(borders[i]);
    if ((set & band) !== 0) wide |= band;
  }
  return wide;
}

/** Sets `shared` to `factor` times the quotient of the sums of `wanted` and of `energies`, or to `most` if that is less. */
function compareSums(limiter: Borders, energies: Floats, factor: f32, most: f32): void {
  for (let i = 0; i < limiter.count; i++) {
    const start = limiter[i];
    const width = limiter[i + 1] - start;
    const quotient =
      (EPSILON + sumOf(wanted.from(start), width)) / (EPSILON + sumOf(energies.from(start), width));
    fillBands(shared, start, start + width, min(factor * quotient, most));
  }
}

/**
 * Sets the results for an envelope of channel `index`, whose high band is in `matrix`. `sines` has a bit for each band
 * with a sinusoid. An envelope that starts with a transient gets no noise, so its gains leave no room for any.
 */
export function findGains(sbr: Sbr, index: i32, envelope: i32, sines: u64, isTransient: bool): void {
  const grid = sbr.channel(index).grid;
  const borders = sbr.bands.envelope(grid.isFine(envelope));
  const limiter = sbr.bands.limiter;
  const start = borders[0];
  const end = borders.end;
  dequantize(sbr, index, envelope);
  measure(borders, i32(grid.borders[envelope]), i32(grid.borders[envelope + 1]));
  if (!interpolatesFrequency(sbr.header)) averageOverBands(borders);

  compareSums(limiter, present, LIMITS[limiterGainOf(sbr.header)], LARGEST_GAIN);
  const nearSines = widen(sines, borders);
  const hasNoise = i32x4.splat(isTransient ? 0 : -1);
  for (let k = start; k < end; k += 4) {
    const tonal = f32x4.div(wanted.vec(k), add(splat(1), noiseLevels.vec(k)));
    const noisy = mul(tonal, noiseLevels.vec(k));
    // Beside a sinusoid, the patch stands for the noise.
    const goal = choose(lanesOf(nearSines, k), noisy, choose(hasNoise, tonal, wanted.vec(k)));
    const free = f32x4.div(goal, add(splat(1), present.vec(k)));
    const gain = smaller(free, shared.vec(k));
    const noise = mul(noisy, smaller(splat(1), f32x4.div(shared.vec(k), free)));
    const isSine = lanesOf(sines, k);
    gains.setVec(k, gain);
    noiseLevels.setVec(k, noise);
    sineLevels.setVec(k, tonal);
    reached.setVec(k, mulAdd(choose(isSine, tonal, v128.and(noise, hasNoise)), gain, present.vec(k)));
  }

  compareSums(limiter, reached, 1, LARGEST_BOOST);
  for (let k = start; k < end; k += 4) {
    // Where the last patch was dropped, the limiter's bands may stop short of the end. Nothing sounds above them.
    const lanes = firstLanes(limiter.end - k);
    const boost = shared.vec(k);
    gains.setVec(k, v128.and(f32x4.sqrt(mul(gains.vec(k), boost)), lanes));
    noiseLevels.setVec(k, v128.and(f32x4.sqrt(mul(noiseLevels.vec(k), boost)), lanes));
    if (sines !== 0) sineLevels.setVec(k, v128.and(f32x4.sqrt(mul(sineLevels.vec(k), boost)), lanes));
  }
}
