// A linear predictor for the pre-emphasised signal, from the energies of a spectrum.

import { dot } from '../../dsp/correlation';
import { levinson } from '../../dsp/lpc';
import { cosTurnsLanes, exp2 } from '../../dsp/math';
import { add, firstLanes, mul, mulSub, splat, sub, sumLanes, zeros } from '../../dsp/simd';
import { Mode } from '../../lc3/mode';
import { Floats } from '../../memory/views';

export const ORDER = 16;

const energies = changetype<Floats>(memory.data(84 * 4, 16));
const sums = changetype<Floats>(memory.data((ORDER + 1) * 16, 16));
const autocorrelation = changetype<Floats>(memory.data((ORDER + 4) * 4, 16));
const polynomial = changetype<Floats>(memory.data((ORDER + 4) * 4, 16));

export function emphasisOf(mode: Mode): f32 {
  return f32(min(mode.rateIndex, 3)) * 0.1 + 0.62;
}

/** Bands of one width over the whole frame. */
function bandsOf(mode: Mode): i32 {
  const size = mode.frameSize;
  if (size % 80 === 0) return 80;
  if (size === 120 && mode.steps === 2) return 40;
  return size % 60 === 0 ? 60 : size;
}

/** The cosine transform of the energies, by Chebyshev's recurrence. */
function correlateBands(mode: Mode, bands: i32): void {
  const emphasis = emphasisOf(mode);
  sums.clear(4 * (ORDER + 1));
  for (let band = 0; band < bands; band += 4) {
    const cosine = cosTurnsLanes(
      mul(add(splat(f32(band)), f32x4(0.5, 1.5, 2.5, 3.5)), splat(0.5 / f32(bands))),
    );
    const response = mulSub(splat(1 + emphasis * emphasis), splat(2 * emphasis), cosine);
    let term = v128.and(mul(energies.vec(band), response), firstLanes(bands - band));
    let next = mul(term, cosine);
    for (let lag = 0; lag <= ORDER; lag++) {
      sums.setVec(4 * lag, add(sums.vec(4 * lag), term));
      const after = sub(mul(add(cosine, cosine), next), term);
      term = next;
      next = after;
    }
  }
}

/** Fills `taps` with a[16] down to a[0], which is 1, and three zeros. */
export function fitPredictor(mode: Mode, spectrum: Floats, taps: Floats): void {
  const bands = bandsOf(mode);
  const width = mode.frameSize / bands;
  for (let band = 0; band < bands; band++) {
    const count = min(mode.lines - band * width, width);
    const lines = spectrum.from(band * width);
    energies[band] = count > 0 ? dot(lines, lines, count) / f32(count) : 0;
  }
  correlateBands(mode, bands);
  // A Gaussian lag window of 60 Hz, and noise 40 dB down, keep the filter tame.
  const spread = 376.99111843 / f64(mode.rateHz);
  for (let lag = 0; lag <= ORDER; lag++) {
    autocorrelation[lag] = sumLanes(sums.vec(4 * lag)) * f32(exp2(-0.72134752 * spread * spread * lag * lag));
  }
  autocorrelation[0] *= 1.0001;

  const order = autocorrelation[0] < 1e-20 ? 0 : mode.frameSize <= 20 ? ORDER / 2 : ORDER;
  levinson(autocorrelation, order, polynomial);
  taps.setVec(ORDER, zeros());
  for (let k = 0; k <= ORDER; k++) taps[ORDER - k] = k <= order ? polynomial[k] : 0;
}
