// Lets a signal ring out. A cut to silence would be a click, whose coding noise spreads back into the audio.

import { dot } from '../dsp/correlation';
import { levinson } from '../dsp/lpc';
import { sinTurns } from '../dsp/math';
import { Floats } from '../memory/views';

const ORDER = 24;
const autocorrelation = changetype<Floats>(memory.data(4 * (ORDER + 1), 16));
const predictor = changetype<Floats>(memory.data(4 * (ORDER + 1), 16));

function hann(turns: f64): f32 {
  const sine = sinTurns(turns / 2);
  return f32(sine * sine);
}

/** Predicts `count` samples after the `known` ones, and fades them out. `scratch` has room for the known. */
export function extrapolate(x: Floats, known: i32, count: i32, scratch: Floats): void {
  const future = x.from(known);
  future.clear(count);
  if (known < 4 * ORDER) return;
  for (let i = 0; i < known; i++) scratch[i] = x[i] * hann((f64(i) + 0.5) / f64(known));
  for (let lag = 0; lag <= ORDER; lag++) autocorrelation[lag] = dot(scratch, scratch.from(lag), known - lag);
  // A noise floor keeps the filter stable. Silence, infinity and NaN fail the test.
  autocorrelation[0] *= 1.0001;
  if (!(levinson(autocorrelation, ORDER, predictor) > 0)) return;
  for (let i = 0; i < count; i++) {
    let sum: f32 = 0;
    for (let k = 1; k <= ORDER; k++) sum -= predictor[k] * future[i - k];
    future[i] = sum;
  }
  for (let i = 0; i < count; i++) future[i] *= hann(0.5 + (0.5 * f64(i)) / f64(count));
}
