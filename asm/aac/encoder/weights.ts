// Turns the thresholds of the psychoacoustic model into the worth of each band's noise in bits.
//
// The quantizer takes the least sum of bits and weighted error. Half the noise costs half a bit for each line, so that
// sum is least where the weighted error is 1 / (2 ln 2) bits for each line. The weights make it so at the threshold.

import { mul, splat } from '../../dsp/simd';
import { MAX_BANDS } from '../../psychoacoustics/layout';
import { findMasking, followMasking, MASKING_BYTES, Masking } from '../../psychoacoustics/masking';
import { Sequence } from '../syntax';
import { Channel } from './channel';
import { Element } from './element';

/** The weighted error of a line whose noise is at the threshold. */
export const BITS_AT_THRESHOLD: f32 = 0.7213;

const masking = changetype<Masking>(memory.data(MASKING_BYTES, 16));

/** Fills the channel's `weights`, and then clears the lines above the low-pass. */
export function findWeights(element: Element, channel: Channel): void {
  const layout = element.mode.layout;
  const worth = splat(BITS_AT_THRESHOLD);
  // The thresholds of the frame before may be those of windows of the other length.
  if (element.sequence >= Sequence.EightShort) channel.thresholds.clear(MAX_BANDS);
  for (let window = 0; window < element.windows; window++) {
    const spectrum = channel.spectrum.from(window * layout.lines);
    const weights = channel.weights.from(window * MAX_BANDS);
    findMasking(layout, spectrum, masking);
    followMasking(layout, masking, channel.thresholds);
    for (let band = 0; band < element.bandCount; band += 4) {
      const widths = f32x4.convert_i32x4_s(i32x4.sub(layout.starts.vec(band + 1), layout.starts.vec(band)));
      weights.setVec(band, f32x4.div(mul(worth, widths), masking.thresholds.vec(band)));
    }
    spectrum.from(element.lineCount).clear(layout.lines - element.lineCount);
  }
}
