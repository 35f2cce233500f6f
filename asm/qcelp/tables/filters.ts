// Symmetric filters. Those with zeros at their end are filled up to whole vectors.

import { Floats } from '../../memory/views';

/** Interpolates halfway between the middle two of eight samples. */
export const HALF_SAMPLE = changetype<Floats>(
  memory.data<f32>([
    -0.00682232762, 0.0412485823, -0.143458948, 0.588863432, 0.588863432, -0.143458948, 0.0412485823,
    -0.00682232762,
  ]),
);

/** Shapes the noise of the quarter rate. */
export const NOISE_BAND = changetype<Floats>(
  memory.data<f32>([
    -0.1344519, 0.01735384, -0.06905826, 0.02434368, -0.08210701, 0.03041388, -0.09251384, 0.03501983,
    -0.09918777, 0.03749518, 0.8985137, 0.03749518, -0.09918777, 0.03501983, -0.09251384, 0.03041388,
    -0.08210701, 0.02434368, -0.06905826, 0.01735384, -0.1344519, 0, 0, 0,
  ]),
);

/** Comes before halving the sample rate. */
export const HALF_BAND = changetype<Floats>(
  memory.data<f32>([
    0.002725341, 0.01028254, 0.00597326, -0.02308975, -0.05009796, -0.01323563, 0.1166278, 0.2767512, 0.35,
    0.2767512, 0.1166278, -0.01323563, -0.05009796, -0.02308975, 0.00597326, 0.01028254, 0.002725341, 0, 0, 0,
  ]),
);

/** The bands in which speech is told from noise, 300 to 2000 Hz and 2000 to 4000 Hz, with 17 taps each. */
export const ACTIVITY_BANDS = changetype<Floats>(
  memory.data<f32>([
    -0.05557699, -0.07216371, -0.01036934, 0.0234473, -0.0607182, -0.1398958, -0.01225667, 0.2799153, 0.4375,
    0.2799153, -0.01225667, -0.1398958, -0.0607182, 0.0234473, -0.01036934, -0.07216371, -0.05557699,
    -0.01229538, 0.04376551, 0.01238467, -0.06243877, -0.01244865, 0.1053678, 0.0124872, -0.3180645, 0.4875,
    -0.3180645, 0.0124872, 0.1053678, -0.01244865, -0.06243877, 0.01238467, 0.04376551, -0.01229538,
  ]),
);
