// Spectral noise shaping, last step: from sixteen scale factors to a gain for every line.

import { exp2Lanes } from '../dsp/math';
import { mul, mulAdd, splat, sub, zeros } from '../dsp/simd';
import { sumOf } from '../dsp/vector';
import { Floats } from '../memory/views';
import { MAX_BANDS, Mode } from './mode';

export const SCALE_FACTORS = 16;

/** The envelope always has 64 slots. With fewer bands, the lowest bands take two or four each. */
export function slotsOfBand(bands: i32, band: i32): i32 {
  if (bands < 32) return band < 32 - bands ? 4 : 2;
  return band < MAX_BANDS - bands ? 2 : 1;
}

/** gains[band] = 2^(sign * the scale factors, interpolated). `gains` has room for 68. */
export function bandGains(mode: Mode, scaleFactors: Floats, sign: f32, gains: Floats): void {
  const fractions = f32x4(0.125, 0.375, 0.625, 0.875);
  let from = scaleFactors.splat(0);
  let slope = zeros();
  gains.setVec(0, from);
  for (let i = 1; i < SCALE_FACTORS; i++) {
    const to = scaleFactors.splat(i);
    slope = sub(to, from);
    gains.setVec(4 * i - 2, mulAdd(from, fractions, slope));
    from = to;
  }
  gains.setVec(MAX_BANDS - 2, mulAdd(from, fractions, slope));

  const bands = mode.bands;
  if (bands < MAX_BANDS) {
    for (let band = 0, slot = 0; band < bands; band++) {
      const count = slotsOfBand(bands, band);
      gains[band] = sumOf(gains.from(slot), count) / f32(count);
      slot += count;
    }
  }
  for (let band = 0; band < bands; band += 4)
    gains.setVec(band, exp2Lanes(mul(splat(sign), gains.vec(band))));
}

/**
 * `output`, which is not `input`, gets the coded lines and eight zeros. A band's last vector may
 * spill into the next band, which then overwrites it.
 */
export function applyBandGains(mode: Mode, gains: Floats, input: Floats, output: Floats): void {
  const widths = mode.bandWidths;
  let line = 0;
  for (let band = 0, bands = mode.bands; band < bands; band++) {
    const gain = gains.splat(band);
    const end = line + widths[band];
    do {
      output.setVec(line, mul(gain, input.vec(line)));
      line += 4;
    } while (line < end);
    line = end;
  }
  output.setVec(line, zeros());
  output.setVec(line + 4, zeros());
}
