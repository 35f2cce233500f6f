// Chooses the global gain so that the spectrum fills the bits that are left for it.

import { peakOf } from '../dsp/vector';
import { Floats } from '../memory/views';
import { PLUS } from './dialect';
import { Frame } from './frame';
import { correctGainIndex, estimateGainIndex, gainOf, lowestGainIndex } from './gain';
import { Mode } from './mode';
import { quantization } from './quantizer';

const MAX_RETRIES = 8;
/** In squared steps for each line: 11 dB, or in LC3plus 2 dB, more than all the quantisation noise. */
const DROP_LIMIT: f32 = PLUS ? 0.125 : 1;

@unmanaged
export class RateControl {
  /** A running correction of the estimate, in bits. */
  offset: f32;
  /** The bits that the last frame's first guess left over. */
  spare: i32;

  /** Quantises `spectrum` into `budget` bits, and returns the inverse of the gain. */
  quantize(mode: Mode, spectrum: Floats, budget: i32, frame: Frame): f32 {
    const bytes = frame.bytes;
    const offset = this.offset * 0.8 + min<f32>(max<f32>(this.offset + f32(this.spare), -40), 40) * 0.2;
    const peak = peakOf(spectrum, mode.lines);
    const lowest = lowestGainIndex(mode, bytes, peak);
    const estimate = estimateGainIndex(mode, bytes, spectrum, peak, i32(f32(budget) + offset + 0.5));
    const guess = max(estimate, lowest);

    let inverseGain = f32(1 / gainOf(mode, bytes, guess));
    quantization.run(mode, bytes, spectrum, inverseGain);
    const estimated = estimate >= lowest && peak > 0;
    this.offset = estimated ? offset : 0;
    this.spare = estimated ? budget - quantization.bits : 0;

    frame.gainIndex = correctGainIndex(mode, guess, lowest, quantization.bits, budget);
    if (frame.gainIndex !== guess) {
      inverseGain = f32(1 / gainOf(mode, bytes, frame.gainIndex));
      quantization.run(mode, bytes, spectrum, inverseGain);
    }
    frame.lsbMode = quantization.fit(budget);
    // The specification stops here, and a click that the estimate misjudged then loses loud lines at
    // the top. Where those have much energy, a coarser step is better.
    for (let tries = 0; tries < MAX_RETRIES && frame.gainIndex < 255; tries++) {
      if (quantization.droppedEnergy <= f32(mode.lines) * DROP_LIMIT) break;
      inverseGain = f32(1 / gainOf(mode, bytes, ++frame.gainIndex));
      quantization.run(mode, bytes, spectrum, inverseGain);
      frame.lsbMode = quantization.fit(budget);
    }
    frame.lines = 2 * quantization.pairs;
    return inverseGain;
  }
}
