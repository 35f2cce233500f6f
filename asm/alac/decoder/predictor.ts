// The linear predictor of a channel, which adapts its coefficients after every sample.

import { reader } from '../../entropy/msb-reader';
import { Ints, Shorts } from '../../memory/views';

/** This order stands for no more than the difference from the sample before. */
const DIFFERENCE = 31;
export const PREDICTOR_BYTES = 96;

function signOf(x: i32): i32 {
  return i32(x > 0) - i32(x < 0);
}

@unmanaged
export class Predictor {
  /** The residual, which the samples replace. */
  samples: Ints;
  /** The samples wrap around at so many bits. */
  bits: i32;
  order: i32;
  /** The bits of a coefficient's fraction. */
  shift: i32;
  /** How often the residual is summed before the prediction proper. */
  sums: i32;
  /** Scales the rate at which the residual's mean adapts, in quarters. */
  rateFactor: i32;

  /** The first is that of the newest sample. */
  @inline
  get coefficients(): Shorts {
    return changetype<Shorts>(this).from(16);
  }

  readHeader(): void {
    this.sums = i32(reader.read(4) !== 0);
    this.shift = reader.read(4);
    this.rateFactor = reader.read(3);
    this.order = reader.read(5);
    for (let k = 0; k < this.order; k++) this.coefficients[k] = i16(reader.read(16));
    if (this.order !== DIFFERENCE) return;
    this.sums++;
    this.order = 0;
  }

  @inline
  wrap(sample: i32): i32 {
    return (sample << (32 - this.bits)) >> (32 - this.bits);
  }

  /** Undoes the differences, which the samples before the first prediction are coded as too. */
  warmUp(size: i32): void {
    const samples = this.samples;
    for (let pass = this.sums; pass >= 0; pass--) {
      const end = pass > 0 ? size : min(this.order + 1, size);
      for (let i = 1, sample = samples[0]; i < end; i++) {
        sample = this.wrap(sample + samples[i]);
        samples[i] = sample;
      }
    }
  }

  /**
   * Restores the samples up to `end`, one by one. The prediction works on the distances from the sample before the oldest.
   * Then the coefficients move by 1, the oldest first, until that would have made up for the residual.
   */
  restore(end: i32): void {
    const coefficients = this.coefficients;
    const order = this.order;
    const shift = this.shift;
    for (let i = order + 1; i < end; i++) {
      const past = this.samples.from(i - 1);
      const base = past[-order];
      let sum = (1 << shift) >> 1;
      for (let k = 0; k < order; k++) sum += coefficients[k] * (past[-k] - base);
      let error = past[1];
      past[1] = this.wrap(base + error + (sum >> shift));
      const direction = signOf(error);
      for (let k = order - 1; k >= 0 && error * direction > 0; k--) {
        const distance = past[-k] - base;
        const step = direction * signOf(distance);
        coefficients[k] += i16(step);
        error -= (order - k) * ((step * distance) >> shift);
      }
    }
  }
}
