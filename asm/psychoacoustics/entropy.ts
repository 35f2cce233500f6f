// Perceptual entropy (Johnston, 1988): an estimate of the bits that keep the noise at the thresholds.

import { log2Lanes } from '../dsp/math';
import { add, firstLanes, larger, mul, mulAdd, smaller, splat, sumLanes, zeros } from '../dsp/simd';
import { Layout } from './layout';
import { Masking } from './masking';

/** The bits of four bands from `band` on, with the thresholds multiplied by `scale`. Bands beyond the last get 0. */
function entropyLanes(layout: Layout, masking: Masking, band: i32, scale: f32): v128 {
  const widths = f32x4.convert_i32x4_s(i32x4.sub(layout.starts.vec(band + 1), layout.starts.vec(band)));
  const energies = larger(masking.energies.vec(band), splat(1e-30));
  // A band whose energy lies in a few lines costs only those. The roots tell how many they are.
  const typicalRoot = f32x4.sqrt(f32x4.sqrt(f32x4.div(energies, widths)));
  const active = smaller(mul(f32x4.div(masking.roots.vec(band), typicalRoot), splat(1.2)), widths);
  const ratio = f32x4.div(energies, mul(masking.thresholds.vec(band), splat(scale)));
  const bits = mul(mul(active, splat(0.5)), log2Lanes(mulAdd(splat(1), ratio, splat(1.5))));
  return v128.and(bits, firstLanes(layout.bands - band));
}

/** The bits of a window whose thresholds are multiplied by `scale`. */
export function perceptualEntropy(layout: Layout, masking: Masking, scale: f32): f32 {
  let sum = zeros();
  for (let band = 0; band < layout.bands; band += 4)
    sum = add(sum, entropyLanes(layout, masking, band, scale));
  return sumLanes(sum);
}
