// A plain twin of asm/psychoacoustics with its default settings, in double precision.

import { range, sum } from '../support/signals.js';

const fromDb = (db) => 10 ** (db / 10);
const erbHz = (hz) => 24.7 * (1 + 0.00437 * hz);

function terhardtDb(hz) {
  const khz = Math.max(hz, 20) / 1000;
  return Math.min(3.64 * khz ** -0.8 - 6.5 * Math.exp(-0.6 * (khz - 3.3) ** 2) + 0.001 * khz ** 4, 80);
}

/** The mean of the energies around a line, weighted by the slopes of masking. */
function spreadTo(line, energies, lineErbs) {
  let [total, weights] = [2 * energies[line], 2];
  for (const [direction, slope] of [
    [-1, 11],
    [1, 17],
  ]) {
    for (let from = line + direction, weight = 1; from >= 0 && from < energies.length; from += direction) {
      weight *= fromDb(-slope * lineErbs[from - direction]);
      total += weight * energies[from];
      weights += weight;
    }
  }
  return total / weights;
}

/** The energy, the threshold and the sum of roots of each band. A sine at full scale has the energy 1. */
export function findMasking(lines, widths, sampleRate) {
  const lineHz = sampleRate / (2 * lines.length);
  const lineErbs = lines.map((_, i) => lineHz / erbHz((i + 0.5) * lineHz));
  const smoothed = lines.map(
    (x, i) => x ** 2 / 2 + ((lines[i - 1] ?? 0) ** 2 + (lines[i + 1] ?? 0) ** 2) / 4,
  );
  return widths.map((width, band) => {
    const start = sum(band, (i) => widths[i]);
    const middleHz = (start + width / 2) * lineHz;
    const ratio = fromDb(-20) * (erbHz(middleHz) / erbHz(1000)) ** 0.7;
    const reference = (fromDb(-40) * lineHz) / erbHz(middleHz);
    const maskers = range(width, (i) => {
      const quiet = fromDb(-96 + terhardtDb((start + i + 0.5) * lineHz) / 2) * lineErbs[start + i];
      return (
        spreadTo(start + i, smoothed, lineErbs) + reference * (quiet / (ratio * reference)) ** (1 / 0.85)
      );
    });
    const harmonicMean = width / sum(width, (i) => 1 / maskers[i]);
    return {
      width,
      energy: sum(width, (i) => lines[start + i] ** 2),
      threshold: width * ratio * reference * (harmonicMean / reference) ** 0.85,
      roots: sum(width, (i) => Math.sqrt(Math.abs(lines[start + i]))),
    };
  });
}

export const perceptualEntropy = (bands, scale) =>
  sum(bands.length, (band) => {
    const { width, energy, threshold, roots } = bands[band];
    const active = Math.min((1.2 * roots) / (energy / width) ** 0.25, width);
    return (active / 2) * Math.log2(1 + (1.5 * energy) / (scale * threshold));
  });
