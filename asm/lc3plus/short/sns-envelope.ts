// The scale factors of a short frame. Its few lines give a ragged envelope, so it is smoothed.

import { exp2Lanes, log2Lanes } from '../../dsp/math';
import { add, mul, mulAdd, splat, sub } from '../../dsp/simd';
import { MAX_BANDS, Mode } from '../../lc3/mode';
import { centre, coarseLevels } from '../../lc3/sns-envelope';
import { SCALE_FACTORS } from '../../lc3/sns-shaping';
import { Floats } from '../../memory/views';

const steeperTilt = changetype<Floats>(memory.data(MAX_BANDS * 4, 16));

/** At 32 kHz and above, the tilt of a signal that has long been periodic grows by up to 40 %. */
function tiltOf(mode: Mode, periodicity: f32): Floats {
  if (mode.rateIndex < 3 || periodicity <= 0.8) return mode.tilt;
  const share = splat((periodicity - 0.8) * 5);
  for (let band = 0; band < MAX_BANDS; band += 4) {
    const tilt = mode.tilt.vec(band);
    steeperTilt.setVec(band, mulAdd(tilt, share, sub(exp2Lanes(mul(splat(1.4), log2Lanes(tilt))), tilt)));
  }
  return steeperTilt;
}

export function estimateShortEnvelope(
  mode: Mode,
  energies: Floats,
  periodicity: f32,
  scaleFactors: Floats,
): void {
  const levels = coarseLevels(mode.bands, energies, tiltOf(mode, periodicity));
  // A steep fall from the lowest band is a bass note, which the noise should not follow all the way.
  const fall = (levels[0] * 3 - levels[1] * 2 - levels[2]) / 24;
  const limit: f32 = 1 - (min<f32>(max<f32>(fall - 5, 0), 3) * 0.7) / 3;

  levels[-1] = (levels[0] + levels[1]) / 2;
  levels[SCALE_FACTORS] = (levels[14] + levels[15]) / 2;
  for (let i = 0; i < SCALE_FACTORS; i += 4) {
    scaleFactors.setVec(
      i,
      mulAdd(mul(splat(0.625), levels.vec(i)), splat(0.1875), add(levels.vec(i - 1), levels.vec(i + 1))),
    );
  }
  centre(scaleFactors, scaleFactors, (limit * 0.85) / 12);
}
