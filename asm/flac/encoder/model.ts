// The linear predictor that suits an autocorrelation, at the order that is expected to take the fewest bits.

import { log2 } from '../../dsp/math';
import { Doubles } from './autocorrelation';

export const MAX_ORDER = 12;
export const MODEL_BYTES = 32 + 8 * MAX_ORDER;

const taps = changetype<Doubles>(memory.data(8 * MAX_ORDER, 16));

@unmanaged
export class Model {
  /** An estimate of the bits of the residual and the coefficients. It serves only to compare models. */
  bits: f64;
  /** The energy of the signal over that of the residual. */
  gain: f64;
  order: i32;

  /** A sample is predicted as the sum of these times the samples before it, the newest first. */
  @inline
  get coefficients(): Doubles {
    return changetype<Doubles>(this).from(4);
  }

  /** Runs the recursion of Levinson and Durbin for `size` samples. Each further coefficient costs `bitsPerOrder`. */
  fit(autocorrelation: Doubles, maxOrder: i32, size: i32, bitsPerOrder: i32): void {
    let error = autocorrelation[0];
    this.order = 0;
    this.gain = 1;
    this.bits = residualBits(max(error, 0), size);
    for (let order = 1; order <= maxOrder && error > 0; order++) {
      let sum = autocorrelation[order];
      for (let k = 0; k < order - 1; k++) sum -= taps[k] * autocorrelation[order - 1 - k];
      const reflection = sum / error;
      if (abs(reflection) >= 1) return;
      for (let low = 0, high = order - 2; low <= high; low++, high--) {
        const lowTap = taps[low];
        const highTap = taps[high];
        taps[low] = lowTap - reflection * highTap;
        taps[high] = highTap - reflection * lowTap;
      }
      taps[order - 1] = reflection;
      error *= 1 - reflection * reflection;
      const bits = residualBits(error, size) + f64(order * bitsPerOrder);
      if (bits >= this.bits) continue;
      this.bits = bits;
      this.gain = autocorrelation[0] / error;
      this.order = order;
      for (let k = 0; k < order; k++) this.coefficients[k] = taps[k];
    }
  }
}

/** Each doubling of the residual's size takes a bit for each sample, but a residual far below 1 saves no more. */
function residualBits(energy: f64, size: i32): f64 {
  return 0.5 * f64(size) * log2(1 + (16 * energy) / f64(size));
}
