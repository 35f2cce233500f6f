// The frequency bands of spectral band replication, by the formulas of ISO/IEC 14496-3, 4.6.18.3.2.

import { range, sum } from '../support/signals.js';

const OFFSETS = [
  [16000, [-8, -7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7]],
  [22050, [-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13]],
  [24000, [-5, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16]],
  [32000, [-6, -4, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16]],
  [64000, [-4, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16, 20]],
  [Infinity, [-2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16, 20, 24]],
];

const rising = (values) => values.sort((a, b) => a - b);

function geometricWidths(start, end, count) {
  const border = (i) => Math.round(start * (end / start) ** (i / count));
  return rising(range(count, (i) => border(i + 1) - border(i)));
}

function masterWidths({ scale, alter }, start, stop) {
  if (scale === 0) {
    const count = 2 * (alter ? Math.round((stop - start) / 4) : Math.floor((stop - start) / 2));
    const rest = stop - start - count * (1 + alter);
    return range(count, (i) => 1 + alter - (i < -rest) + (i >= count - rest));
  }
  const countOf = (ratio, warp) => 2 * Math.round(((7 - scale) * Math.log2(ratio)) / warp);
  const middle = stop / start > 2.2449 ? 2 * start : stop;
  const lower = geometricWidths(start, middle, countOf(middle / start, 1));
  if (middle === stop) return lower;
  const upper = geometricWidths(middle, stop, countOf(stop / middle, alter ? 1.3 : 1));
  const change = Math.max(Math.min(lower.at(-1) - upper[0], (upper.at(-1) - upper[0]) >> 1), 0);
  upper[0] += change;
  upper[upper.length - 1] -= change;
  return [...lower, ...rising(upper)];
}

/** The borders of the fine and the coarse envelope bands and the number of noise bands, or undefined for a bad header. */
export function sbrBands(header, rate) {
  const lowestHz = rate < 32000 ? 3000 : rate < 64000 ? 4000 : 5000;
  const start = Math.round((128 * lowestHz) / rate) + OFFSETS.find(([most]) => rate <= most)[1][header.start];
  const lowestStop = Math.round((256 * lowestHz) / rate);
  const steps = geometricWidths(lowestStop, 64, 13).slice(0, header.stop);
  const stop = Math.min(
    header.stop < 14 ? steps.reduce((a, b) => a + b, lowestStop) : (header.stop - 12) * start,
    64,
  );
  if (stop <= start || stop - start > (rate <= 32000 ? 48 : rate === 44100 ? 35 : 32)) return undefined;

  const widths = masterWidths(header, start, stop);
  if (header.crossover >= widths.length || !widths.every((width) => width > 0)) return undefined;
  const master = range(widths.length + 1, (count) => start + sum(count, (i) => widths[i]));
  const fine = master.slice(header.crossover);
  const coarse = fine.filter((_, i) => i === 0 || (fine.length - i) % 2 === 1);
  const noiseCount = Math.max(1, Math.round(header.noiseBands * Math.log2(stop / fine[0])));
  return fine[0] > 32 || noiseCount > 5 ? undefined : { fine, coarse, noiseCount };
}
