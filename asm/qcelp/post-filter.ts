// Deepens the valleys between formants, A(z / 0.625) / A(z / 0.775), takes back the tilt that this gives, and then
// the change of level.

import { correlate, dot } from '../dsp/correlation';
import { synthesize } from '../dsp/lpc';
import { onePole } from '../dsp/recurrence';
import { splat } from '../dsp/simd';
import { scale } from '../dsp/vector';
import { Floats } from '../memory/views';
import { ORDER } from './frame';
import { fillWeights, TAP_FLOATS, weigh } from './predictors';

const zeroWeights = changetype<Floats>(memory.data(4 * TAP_FLOATS, 16));
const poleWeights = changetype<Floats>(memory.data(4 * TAP_FLOATS, 16));
const taps = changetype<Floats>(memory.data(4 * TAP_FLOATS, 16));

export function preparePostFilter(): void {
  fillWeights(0.625, zeroWeights);
  fillWeights(0.775, poleWeights);
}

/** The gain that gives `changed` the energy of `original`, or 0 if either is silent. */
export function levelRatio(original: Floats, changed: Floats, count: i32): f32 {
  const energy = dot(changed, changed, count);
  return energy > 1e-20 ? sqrt<f32>(dot(original, original, count) / energy) : 0;
}

@unmanaged
export class PostFilter {
  private gain: f32;
  private tilted: f32;

  init(): void {
    this.gain = 1;
  }

  /** `speech` and `shaped` follow their own past. `count` is a multiple of 4. */
  run(predictor: Floats, speech: Floats, shaped: Floats, count: i32, output: Floats): void {
    weigh(predictor, zeroWeights, taps);
    correlate(taps, speech.from(-ORDER), TAP_FLOATS, shaped, count);
    weigh(predictor, poleWeights, taps);
    synthesize(taps, ORDER, shaped, count);
    let y = splat(this.tilted);
    for (let n = 0; n < count; n += 4) {
      y = onePole(shaped.vec(n), y, -0.3);
      output.setVec(n, y);
    }
    this.tilted = abs(output[count - 1]) > 1e-10 ? output[count - 1] : 0;
    const ratio = levelRatio(speech, output, count);
    if (ratio > 0) this.gain = 0.9375 * this.gain + 0.0625 * ratio;
    scale(output, this.gain, count, output);
  }
}
