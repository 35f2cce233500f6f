// Plain twins of the kernels in asm/flac/encoder. Those of the ALAC encoder are in alac.js.

import { range, sum } from '../support/signals.js';

export function autocorrelate(samples, ramp, order) {
  const windowed = samples.map((sample, i) => {
    const t = Math.min(Math.min(i + 0.5, samples.length - i - 0.5) / ramp, 1);
    return sample * t * t * (3 - 2 * t);
  });
  return range(order + 1, (lag) => sum(samples.length - lag, (i) => windowed[i] * windowed[i + lag]));
}

/** For each order, the summed magnitudes of the repeated difference, over whole vectors after the first. */
export function fixedErrors(samples) {
  let differences = samples;
  return range(5, () => {
    const total = sum((samples.length & ~3) - 4, (i) => Math.abs(differences[4 + i]));
    differences = differences.map((x, i, all) => x - all[i - 1]);
    return total;
  });
}

export function foldedResidual(samples, coefficients, shift) {
  return samples.map((sample, i) => {
    if (i < coefficients.length) return 0;
    const prediction = sum(coefficients.length, (k) => coefficients[k] * samples[i - 1 - k]);
    const error = sample - Math.floor(prediction / 2 ** shift);
    return error < 0 ? -2 * error - 1 : 2 * error;
  });
}
