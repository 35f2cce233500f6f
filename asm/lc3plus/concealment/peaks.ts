// Finds the sinusoids in a spectrum of bins of 62.5 Hz, and their frequencies to a fraction of a bin.

import { mul, mulAdd } from '../../dsp/simd';
import { peakOf } from '../../dsp/vector';
import { Floats, Ints } from '../../memory/views';

const MAX_PEAKS = 168;

const magnitudes = changetype<Floats>(memory.data(328 * 4, 16));
const bins = changetype<Ints>(memory.data(MAX_PEAKS * 4, 16));
const frequencies = changetype<Floats>(memory.data(MAX_PEAKS * 4, 16));

/** From -1 to 1: where the parabola through the magnitudes around `bin` is highest. */
function vertexNear(bin: i32): f32 {
  const left = magnitudes[bin - 1];
  const right = magnitudes[bin + 1];
  const curvature = magnitudes[bin] * 2 - left - right;
  if (curvature * 2 <= abs(right - left)) return right > left ? 1 : -1;
  return (right - left) / (curvature * 2);
}

/** Jacobsen's estimate, from the complex bins around a peak. The factor suits the window. */
function offsetOf(re: Floats, im: Floats): f32 {
  const bendRe = re[0] * 2 - re[-1] - re[1];
  const bendIm = im[0] * 2 - im[-1] - im[1];
  const size = bendRe * bendRe + bendIm * bendIm;
  const offset: f32 =
    size > 0 ? (((re[-1] - re[1]) * bendRe + (im[-1] - im[1]) * bendIm) / size) * 1.1429 : 0;
  return min<f32>(max<f32>(offset, -1), 1);
}

@unmanaged
export class Peaks {
  count: i32;

  @inline
  binOf(peak: i32): i32 {
    return bins[peak];
  }

  @inline
  frequencyOf(peak: i32): f32 {
    return frequencies[peak];
  }

  /** A peak rises above the valley before it, and falls again, by 7 % of the whole range. */
  find(re: Floats, im: Floats, count: i32, nyquist: i32): void {
    for (let i = 0; i < count; i += 4)
      magnitudes.setVec(i, f32x4.sqrt(mulAdd(mul(re.vec(i), re.vec(i)), im.vec(i), im.vec(i))));
    const highest = peakOf(magnitudes, count);
    let valley = highest;
    for (let i = 0; i < count; i++) valley = min(valley, magnitudes[i]);
    const swing = (highest - valley) * 0.07;

    this.count = 0;
    if (highest <= 0.5) return;
    let top = -1;
    for (let i = 0; i < count; i++) {
      const height = magnitudes[i];
      if (top < 0 ? height > valley + swing : height > magnitudes[top]) top = i;
      else if (top >= 0 && height < magnitudes[top] - swing) {
        this.append(re, im, top, nyquist);
        top = -1;
        valley = height;
      }
      valley = min(valley, height);
    }
    if (top >= 0) this.append(re, im, top, nyquist);
  }

  private append(re: Floats, im: Floats, bin: i32, nyquist: i32): void {
    // The bins at the two ends are real, which misleads the estimate from complex ones.
    const centre = min(max(bin, 1), nyquist - 1);
    let frequency =
      f32(centre) +
      (bin > 1 && bin < nyquist - 1 ? offsetOf(re.from(bin), im.from(bin)) : vertexNear(centre));
    if (abs(frequency - f32(bin)) > 1) frequency = f32(bin);
    bins[this.count] = bin;
    frequencies[this.count++] = frequency;
  }

  /** Takes in what the transmitted pitch, of `fundamental` bins and this `correlation`, says of the low peaks. */
  consult(fundamental: f32, correlation: f32): void {
    let isLow = false;
    for (let peak = 0; peak < this.count && bins[peak] < 7; peak++) isLow = isLow || bins[peak] > 0;
    if (!isLow) return;
    const found = this.count;
    if (correlation > 0.25 && fundamental < 2.75 && bins[0] < 3) this.resolveHarmonics(fundamental);
    if (correlation > 0.25 && this.count === found)
      this.snapToHarmonic(fundamental, correlation < 0.75 ? 0.25 : 0.5);
    // Many peaks and little periodicity are noise.
    if (correlation > 0 && correlation < 0.5 && this.count > 14) this.count = 0;
  }

  /** The first two harmonics of a deep voice merge into one peak, so they replace the peaks between them. */
  private resolveHarmonics(fundamental: f32): void {
    let strongest: f32 = 0;
    for (let peak = 0; peak < min(this.count, 3); peak++) strongest = max(strongest, magnitudes[bins[peak]]);
    const first = magnitudes[i32(fundamental + 0.5)] > strongest * 0.375 ? 1 : 2;
    const last = magnitudes[i32(fundamental * 2 + 0.5)] > strongest * 0.375 ? 2 : 1;
    if (first > last) return;
    let below = 0;
    while (below < this.count && bins[below] < i32(fundamental * f32(first) + 0.5)) below++;
    let above = below;
    while (above < this.count && bins[above] <= i32(fundamental * f32(last) + 0.5)) above++;
    const moved = below + last - first + 1;
    bins.from(moved).copy(bins.from(above), this.count - above);
    frequencies.from(moved).copy(frequencies.from(above), this.count - above);
    this.count += moved - above;
    for (let harmonic = first; harmonic <= last; harmonic++) this.set(below++, fundamental * f32(harmonic));
  }

  /** Moves one peak onto the lowest of three harmonics that has one near it. */
  private snapToHarmonic(fundamental: f32, reach: f32): void {
    for (let harmonic: f32 = 1; harmonic <= 3; harmonic++, reach *= 0.875) {
      for (let peak = 0; peak < this.count && bins[peak] <= 25; peak++) {
        if (abs(frequencies[peak] - harmonic * fundamental) >= reach) continue;
        this.set(peak, harmonic * fundamental);
        return;
      }
    }
  }

  private set(peak: i32, frequency: f32): void {
    frequencies[peak] = frequency;
    bins[peak] = max(i32(frequency + 0.5), 1);
  }

  /** Of one or two peaks: the bin of a lone tone that stands 24 dB above a valley beside it, or -1. */
  loneTone(lastBin: i32): i32 {
    if (this.count === 2 && bins[1] - bins[0] >= 4) return -1;
    const bin = this.count === 2 && magnitudes[bins[1]] > magnitudes[bins[0]] ? bins[1] : bins[0];
    for (let i = max(bin - 5, 1); i <= min(bin + 5, lastBin); i++)
      if (magnitudes[i] * 16 <= magnitudes[bin]) return bin;
    return -1;
  }
}

export const peaks = changetype<Peaks>(memory.data(16, 16));
