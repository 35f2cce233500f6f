// A measure of how audible a codec's noise is. It shares nothing with the encoders' model: it works on Fourier spectra in
// Zwicker's critical bands, with the spreading function of Schroeder, Atal and Hall (1979).

import { range, sum } from './signals.js';

/** How far masked noise lies below its masker, and the noise in a band that is never heard, relative to full scale. */
const MASKING_DB = 12;
const QUIET_DB = -90;
const HIGHEST_HZ = 16000;

const fromDb = (db) => 10 ** (db / 10);
const barkOf = (hz) => Math.floor(13 * Math.atan(0.00076 * hz) + 3.5 * Math.atan((hz / 7500) ** 2));
const spreading = (barks) => fromDb(15.81 + 7.5 * (barks + 0.474) - 17.5 * Math.hypot(1, barks + 0.474));

/** Stockham's FFT. `cosines` holds one turn, and the size is a power of 2. */
function transform(re, im, cosines) {
  const size = re.length;
  let [nextRe, nextIm] = [new Float64Array(size), new Float64Array(size)];
  for (let step = 1; step < size; step *= 2) {
    for (let i = 0; i < size / 2; i++) {
      const turn = i - (i % step);
      const [cos, sin] = [cosines[turn], cosines[turn + size / 4]];
      const [dRe, dIm] = [re[i] - re[i + size / 2], im[i] - im[i + size / 2]];
      nextRe[i + turn] = re[i] + re[i + size / 2];
      nextIm[i + turn] = im[i] + im[i + size / 2];
      nextRe[i + turn + step] = dRe * cos - dIm * sin;
      nextIm[i + turn + step] = dRe * sin + dIm * cos;
    }
    [re, im, nextRe, nextIm] = [nextRe, nextIm, re, im];
  }
  return [re, im];
}

/** For each window of `size` samples, the mean square in each critical band. */
function bandPowers(samples, sampleRate, size) {
  const cosines = Float64Array.from({ length: size }, (_, i) => Math.cos((2 * Math.PI * i) / size));
  const bins = Math.floor(size * Math.min(HIGHEST_HZ / sampleRate, 0.5));
  const barks = range(bins, (bin) => barkOf((bin * sampleRate) / size));
  return range(Math.floor((2 * samples.length) / size) - 1, (frame) => {
    const windowed = cosines.map((cos, i) => (1 - cos) * samples[(frame * size) / 2 + i]);
    const [re, im] = transform(windowed, new Float64Array(size), cosines);
    const powers = new Float64Array(barks[bins - 1] + 1);
    for (const [bin, bark] of barks.entries())
      powers[bark] += (re[bin] ** 2 + im[bin] ** 2) / (0.75 * size * size);
    return powers;
  });
}

/**
 * The mean ratio of the noise to the masking threshold, in dB, over all bands, windows and channels. Lower is better.
 * `decoded` and `original` have an array for each channel, and are aligned. A `size` of 256 shows pre-echo.
 */
export function noiseToMaskDb(decoded, original, sampleRate, size = 1024) {
  const spread = range(51, (i) => spreading(i - 25) * fromDb(-MASKING_DB));
  const ratios = original.flatMap((plane, channel) => {
    const error = Float64Array.from(plane, (x, i) => decoded[channel][i] - x);
    const noises = bandPowers(error, sampleRate, size);
    return bandPowers(plane, sampleRate, size).map((powers, frame) => {
      const maskOf = (band) =>
        fromDb(QUIET_DB) + sum(powers.length, (from) => powers[from] * spread[25 + band - from]);
      return sum(powers.length, (band) => noises[frame][band] / maskOf(band)) / powers.length;
    });
  });
  return 10 * Math.log10(sum(ratios.length, (i) => ratios[i]) / ratios.length);
}
