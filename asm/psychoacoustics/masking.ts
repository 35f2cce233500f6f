// The noise that each band of a window hides.

import { exp2Lanes, log2Lanes } from '../dsp/math';
import { add, larger, mul, mulAdd, smaller, splat, sub, zeros } from '../dsp/simd';
import { sumOf } from '../dsp/vector';
import { Floats } from '../memory/views';
import { Layout, MAX_BANDS, MAX_LINES } from './layout';

/** The size of a `Masking`. */
export const MASKING_BYTES = 3 * MAX_BANDS * 4;

/** What the model knows of one window of one channel. Each array has a number for each band. */
@unmanaged
export class Masking {
  /** The sums of the squared lines. */
  @inline
  get energies(): Floats {
    return changetype<Floats>(this);
  }

  /** The sums of the squared errors that are just hidden. They are above 0. */
  @inline
  get thresholds(): Floats {
    return this.energies.from(MAX_BANDS);
  }

  /** The sums of the roots of the lines' magnitudes. The noise of a power-law quantizer grows with them. */
  @inline
  get roots(): Floats {
    return this.energies.from(2 * MAX_BANDS);
  }
}

const LINE_BYTES = 4 * (MAX_LINES + 8);
/** The squared lines, with a zero before the first and after the last. */
const squares = changetype<Floats>(memory.data(LINE_BYTES, 16) + 16);
const smoothed = changetype<Floats>(memory.data(LINE_BYTES, 16));
const fromBelow = changetype<Floats>(memory.data(LINE_BYTES, 16));
const fromAbove = changetype<Floats>(memory.data(LINE_BYTES, 16));
const lineRoots = changetype<Floats>(memory.data(LINE_BYTES, 16));
/** For each band, the arithmetic and the harmonic mean of the spread energy. */
const means = changetype<Floats>(memory.data(4 * MAX_BANDS, 16));
const valleys = changetype<Floats>(memory.data(4 * MAX_BANDS, 16));

/** Sets the energies and the roots alone. Magnitudes must be below 10^15. */
export function measureBands(layout: Layout, spectrum: Floats, masking: Masking): void {
  for (let line = 0; line < layout.lines; line += 4) {
    const x = spectrum.vec(line);
    squares.setVec(line, mul(x, x));
    lineRoots.setVec(line, f32x4.sqrt(f32x4.abs(x)));
  }
  squares[layout.lines] = 0;
  for (let band = 0; band < layout.bands; band++) {
    masking.energies[band] = sumOf(squares.from(layout.starts[band]), layout.width(band));
    masking.roots[band] = sumOf(lineRoots.from(layout.starts[band]), layout.width(band));
  }
}

/** Spreads the squares over frequency. It leaves the result in `fromBelow`, and its reciprocal in `fromAbove`. */
function spread(layout: Layout): void {
  const lines = layout.lines;
  // A line of an MDCT swings with the phase of the signal, which its neighbours even out. The small constant keeps
  // the decays below from reaching the subnormal numbers, which are slow.
  for (let line = 0; line < lines; line += 4) {
    const neighbours = add(squares.vec(line - 1), squares.vec(line + 1));
    smoothed.setVec(
      line,
      mulAdd(mulAdd(splat(1e-24), squares.vec(line), splat(0.5)), neighbours, splat(0.25)),
    );
  }
  const upward = layout.upward;
  const downward = layout.downward;
  let rising: f32 = 0;
  let falling: f32 = 0;
  for (let low = 0, high = lines - 1; low < lines; low++, high--) {
    rising = rising * upward[low] + smoothed[low];
    falling = falling * downward[high] + smoothed[high];
    fromBelow[low] = rising;
    fromAbove[high] = falling;
  }
  for (let line = 0; line < lines; line += 4) {
    const both = add(fromBelow.vec(line), fromAbove.vec(line));
    const energy = mulAdd(layout.floors.vec(line), both, layout.norms.vec(line));
    fromBelow.setVec(line, energy);
    fromAbove.setVec(line, f32x4.div(splat(1), energy));
  }
}

function widthsOf(layout: Layout, band: i32): v128 {
  return f32x4.convert_i32x4_s(i32x4.sub(layout.starts.vec(band + 1), layout.starts.vec(band)));
}

/** Fills all of `masking` from the lines of one window. */
export function findMasking(layout: Layout, spectrum: Floats, masking: Masking): void {
  measureBands(layout, spectrum, masking);
  spread(layout);
  for (let band = 0; band < layout.bands; band++) {
    const width = layout.width(band);
    means[band] = sumOf(fromBelow.from(layout.starts[band]), width) / f32(width);
    valleys[band] = f32(width) / sumOf(fromAbove.from(layout.starts[band]), width);
  }
  // Noise is even across a band, so it is heard first between the tones. The harmonic mean follows those valleys.
  const settings = layout.settings;
  for (let band = 0; band < layout.bands; band += 4) {
    const reference = layout.references.vec(band);
    const mean = log2Lanes(f32x4.div(means.vec(band), reference));
    const valley = log2Lanes(f32x4.div(valleys.vec(band), reference));
    const level = mulAdd(mean, sub(valley, mean), splat(settings.tonality));
    const masker = mul(reference, exp2Lanes(mul(level, splat(settings.loudnessPower))));
    masking.thresholds.setVec(band, mul(mul(masker, layout.ratios.vec(band)), widthsOf(layout, band)));
  }
}

/**
 * Corrects the thresholds by those of the window before, against pre-echo and for masking that lasts. `previous` has
 * `MAX_BANDS` numbers, and is updated. Where it holds zeros, as it should after a change of layout, nothing is corrected.
 */
export function followMasking(layout: Layout, masking: Masking, previous: Floats): void {
  const settings = layout.settings;
  for (let band = 0; band < layout.bands; band += 4) {
    const own = masking.thresholds.vec(band);
    const before = previous.vec(band);
    const lasting = larger(own, mul(before, splat(settings.persistence)));
    const limit = larger(mul(before, splat(settings.maxRise)), mul(own, splat(settings.minShare)));
    masking.thresholds.setVec(band, v128.bitselect(own, smaller(lasting, limit), f32x4.eq(before, zeros())));
    previous.setVec(band, lasting);
  }
}
