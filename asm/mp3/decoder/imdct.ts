// The inverse MDCTs of layer III with their windows and overlap (ISO/IEC 11172-3, 2.4.3.4.10), for four subbands at
// once, one in each lane. The windows also negate the odd samples of the odd subbands, as the filter bank needs.

import { cosTurns } from '../../dsp/math';
import { add, evens, lowHalves, mul, mulAdd, odds, sub, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { SUBBAND_LINES, SUBBANDS } from '../bands';
import { BlockType, longWindow, shortWindow } from '../block-types';
import { storeTransposed } from '../transpose';

/** The floats of the samples that four subbands carry over to the next granule. */
export const GROUP_FLOATS = 4 * SUBBAND_LINES;

/** For each block type, nine times the four vectors that one step of `overlapLong` needs. */
const longWindows = changetype<Floats>(memory.data(4 * 36 * 16, 16));
/** A vector for each of the 12 samples of a short window and each of its 6 lines. */
const shortBasis = changetype<Floats>(memory.data(72 * 16, 16));
/** cos(10° * i) */
const cosines = changetype<Floats>(memory.data(9 * 4, 16));
/** The factors of the odd half of the transform. */
const secants = changetype<Floats>(memory.data(9 * 4, 16));
/** A vector for each line. */
const lines = changetype<Floats>(memory.data(18 * 16, 16));
/** A vector for each sample of a block. */
const work = changetype<Floats>(memory.data(36 * 16, 16));

/** Sets the factor of sample `n` in all four subbands. */
function setFactor(vector: Floats, n: i32, factor: f64): void {
  for (let lane = 0; lane < 4; lane++) vector[lane] = f32((lane & n & 1) !== 0 ? -factor : factor);
}

export function prepareImdct(): void {
  for (let i = 0; i < 9; i++) {
    cosines[i] = f32(cosTurns(f64(i) / 36));
    secants[i] = f32(0.5 / cosTurns(f64(2 * i + 1) / 72));
  }
  for (let i = 0; i < 4 * 36; i++) {
    const step = (i >> 2) % 9;
    const quarter = i & 3;
    const n = 9 * quarter + ((quarter & 1) === 0 ? 8 - step : step);
    const output = quarter < 2 ? 17 - step : step;
    const scale = (quarter === 0 ? 0.5 : -0.5) / cosTurns(f64(2 * output + 1) / 144);
    setFactor(longWindows.from(4 * i), n, scale * longWindow(i / 36, n));
  }
  for (let i = 0; i < 72; i++) {
    const n = i / 6;
    const cosine = cosTurns(f64((2 * n + 7) * (2 * (i % 6) + 1)) / 48);
    setFactor(shortBasis.from(4 * i), n, cosine * shortWindow(n));
  }
}

/** Takes four lines from `first` on of each of the four subbands. */
function gatherFour(spectrum: Floats, first: i32): void {
  const a = spectrum.vec(first);
  const b = spectrum.vec(first + SUBBAND_LINES);
  const c = spectrum.vec(first + 2 * SUBBAND_LINES);
  const d = spectrum.vec(first + 3 * SUBBAND_LINES);
  storeTransposed(lines.from(4 * first), a, b, c, d, 4);
}

function middleLines(spectrum: Floats, subband: i32): v128 {
  return v128.load64_zero(spectrum.from(SUBBAND_LINES * subband + 8).address);
}

/** Loads the lines of four subbands. The vectors are those that alias reduction stores, so they come quickly. */
export function gatherLines(spectrum: Floats): void {
  gatherFour(spectrum, 0);
  gatherFour(spectrum, 4);
  gatherFour(spectrum, 10);
  gatherFour(spectrum, 14);
  const ab = lowHalves(middleLines(spectrum, 0), middleLines(spectrum, 1));
  const cd = lowHalves(middleLines(spectrum, 2), middleLines(spectrum, 3));
  lines.setVec(4 * 8, evens(ab, cd));
  lines.setVec(4 * 9, odds(ab, cd));
}

/** A DCT-III of nine vectors, in place. It saves products by cos 20° = cos 40° + cos 80° and its like for 10°. */
function dct9(x: Floats): void {
  const x0 = x.vec(0);
  const x2 = x.vec(8);
  const x4 = x.vec(16);
  const x6 = x.vec(24);
  const x8 = x.vec(32);
  const half = cosines.splat(6);
  const by20 = mul(add(x2, x4), cosines.splat(2));
  const by40 = mul(add(x2, x8), cosines.splat(4));
  const by80 = mul(sub(x4, x8), cosines.splat(8));
  const base = mulAdd(x0, x6, half);
  const difference = sub(x0, x6);
  const alternating = sub(sub(x2, x4), x8);
  x.setVec(16, sub(difference, alternating));
  const even0 = add(base, sub(by20, by80));
  const even1 = mulAdd(difference, alternating, half);
  const even2 = add(base, sub(by40, by20));
  const even3 = add(base, sub(by80, by40));

  const x1 = x.vec(4);
  const x5 = x.vec(20);
  const x7 = x.vec(28);
  const by10 = mul(add(x1, x5), cosines.splat(1));
  const by30 = mul(x.vec(12), cosines.splat(3));
  const by50 = mul(add(x1, x7), cosines.splat(5));
  const by70 = mul(sub(x5, x7), cosines.splat(7));
  const odd0 = add(sub(by10, by70), by30);
  const odd1 = mul(sub(sub(x1, x5), x7), cosines.splat(3));
  const odd2 = sub(sub(by50, by70), by30);
  const odd3 = sub(sub(by10, by50), by30);
  x.setVec(0, add(even0, odd0));
  x.setVec(32, sub(even0, odd0));
  x.setVec(4, add(even1, odd1));
  x.setVec(28, sub(even1, odd1));
  x.setVec(8, add(even2, odd2));
  x.setVec(24, sub(even2, odd2));
  x.setVec(12, add(even3, odd3));
  x.setVec(20, sub(even3, odd3));
}

/** Joins output `step` of the two halves of the transform. That gives two of its outputs, and each two samples. */
function overlapLong(step: i32, window: Floats, overlap: Floats, slots: Floats): void {
  const even = work.vec(4 * step);
  const odd = mul(work.vec(4 * step + 36), secants.splat(step));
  const now = sub(even, odd);
  const later = add(even, odd);
  const early = 8 - step;
  const late = 9 + step;
  slots.setVec(SUBBANDS * early, mulAdd(overlap.vec(4 * early), now, window.vec(16 * step)));
  slots.setVec(SUBBANDS * late, mulAdd(overlap.vec(4 * late), now, window.vec(16 * step + 4)));
  overlap.setVec(4 * early, mul(later, window.vec(16 * step + 8)));
  overlap.setVec(4 * late, mul(later, window.vec(16 * step + 12)));
}

/**
 * Transforms the gathered lines as one long block, into the first four subbands of 18 `slots`.
 *
 * Sums of neighbouring lines turn the DCT-IV into a DCT-III. Its even inputs make one of nine points, and so do the
 * sums of its neighbouring odd inputs. The factors that this leaves are in `secants` and in the windows.
 */
export function transformLong(type: BlockType, overlap: Floats, slots: Floats): void {
  let lineBefore = zeros();
  let oddBefore = zeros();
  for (let i = 0; i < 36; i += 4) {
    const first = lines.vec(2 * i);
    const second = lines.vec(2 * i + 4);
    const odd = add(first, second);
    work.setVec(i, add(first, lineBefore));
    work.setVec(i + 36, add(odd, oddBefore));
    lineBefore = second;
    oddBefore = odd;
  }
  for (let half = 0; half < 72; half += 36) dct9(work.from(half));
  const window = longWindows.from(4 * 36 * type);
  overlapLong(0, window, overlap, slots);
  overlapLong(1, window, overlap, slots);
  overlapLong(2, window, overlap, slots);
  overlapLong(3, window, overlap, slots);
  overlapLong(4, window, overlap, slots);
  overlapLong(5, window, overlap, slots);
  overlapLong(6, window, overlap, slots);
  overlapLong(7, window, overlap, slots);
  overlapLong(8, window, overlap, slots);
}

/** Transforms the gathered lines as three short windows, whose lines take turns. */
export function transformShort(overlap: Floats, slots: Floats): void {
  for (let i = 0; i < GROUP_FLOATS; i += 4) {
    work.setVec(i, overlap.vec(i));
    work.setVec(i + GROUP_FLOATS, zeros());
  }
  for (let window = 0; window < 3; window++) {
    const x = lines.from(4 * window);
    const x0 = x.vec(0);
    const x1 = x.vec(12);
    const x2 = x.vec(24);
    const x3 = x.vec(36);
    const x4 = x.vec(48);
    const x5 = x.vec(60);
    const samples = work.from(24 + 24 * window);
    for (let n = 0; n < 48; n += 4) {
      const basis = shortBasis.from(6 * n);
      const low = mulAdd(mulAdd(mul(x0, basis.vec(0)), x1, basis.vec(4)), x2, basis.vec(8));
      const high = mulAdd(mulAdd(mul(x3, basis.vec(12)), x4, basis.vec(16)), x5, basis.vec(20));
      samples.setVec(n, add(samples.vec(n), add(low, high)));
    }
  }
  for (let i = 0; i < GROUP_FLOATS; i += 4) {
    slots.setVec(8 * i, work.vec(i));
    overlap.setVec(i, work.vec(i + GROUP_FLOATS));
  }
}

/** Does the same for a block with no lines. */
export function transformSilence(overlap: Floats, slots: Floats): void {
  for (let i = 0; i < GROUP_FLOATS; i += 4) {
    slots.setVec(8 * i, overlap.vec(i));
    overlap.setVec(i, zeros());
  }
}
