// The master table of frequency bands, from which all others are taken (ISO/IEC 14496-3, 4.6.18.3.2.1).

import { exp2, log2 } from '../../../dsp/math';
import { Ints, View } from '../../../memory/views';
import { Borders, MAX_HIGH_BANDS } from './borders';
import { altersScale, frequencyScaleOf, startFrequencyOf, stopFrequencyOf } from './header';
import { BANDS, CORE_BANDS } from './matrix';

/** The rates that the tables are defined for, which are twice the core's. */
const RATES = changetype<Ints>(
  memory.data<i32>([16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000, 128000, 176400, 192000]),
);
const RATE_COUNT = 12;

/** What bs_start_freq adds to the lowest start, for 16, 22.05, 24 and 32 kHz, up to 64 kHz, and above. */
// biome-ignore format: a row for each rate
const START_OFFSETS = changetype<View<i8>>(memory.data<i8>([
  -8, -7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7,
  -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13,
  -5, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16,
  -6, -4, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16,
  -4, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16, 20,
  -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16, 20, 24,
]));

const widths = changetype<Ints>(memory.data(MAX_HIGH_BANDS * 4, 16));

export function rounded(x: f64): i32 {
  return i32(x + 0.5);
}

/** The defined rate that is nearest, by ratio, to twice `coreRate`. */
export function nominalRate(coreRate: i32): i32 {
  const square = 4 * f64(coreRate) * f64(coreRate);
  let i = 0;
  while (i + 1 < RATE_COUNT && square >= f64(RATES[i]) * f64(RATES[i + 1])) i++;
  return RATES[i];
}

/** The QMF band that starts nearest to a frequency. */
export function bandAt(hertz: i32, rate: i32): i32 {
  return (2 * BANDS * hertz + (rate >> 1)) / rate;
}

function sortWidths(count: i32): void {
  for (let i = 1; i < count; i++) {
    const width = widths[i];
    let at = i;
    for (; at > 0 && widths[at - 1] > width; at--) widths[at] = widths[at - 1];
    widths[at] = width;
  }
}

/** Sets `widths` to those of `count` bands of equal ratio, rounded and in rising order. */
function divideByRatio(start: i32, end: i32, count: i32): void {
  const octaves = log2(f64(end) / start);
  for (let i = 0, border = start; i < count; i++) {
    widths[i] = rounded(start * exp2((octaves * (i + 1)) / count)) - border;
    border += widths[i];
  }
  sortWidths(count);
}

function lowestStartHertz(rate: i32): i32 {
  if (rate < 32000) return 3000;
  return rate < 64000 ? 4000 : 5000;
}

function startBand(header: i32, rate: i32): i32 {
  let row = 0;
  while (row < 4 && RATES[row] < rate) row++;
  if (rate > 64000) row++;
  return bandAt(lowestStartHertz(rate), rate) + START_OFFSETS[16 * row + startFrequencyOf(header)];
}

function stopBand(header: i32, rate: i32, start: i32): i32 {
  const steps = stopFrequencyOf(header);
  if (steps >= 14) return min((steps - 12) * start, BANDS);
  let stop = bandAt(2 * lowestStartHertz(rate), rate);
  divideByRatio(stop, BANDS, 13);
  for (let i = 0; i < steps; i++) stop += widths[i];
  return stop;
}

/** Adds `count` bands of the `widths`. Returns false if there is none, or an empty one. */
function addBands(master: Borders, count: i32): bool {
  for (let i = 0; i < count; i++) {
    if (widths[i] <= 0) return false;
    master.add(master.end + widths[i]);
  }
  return count > 0;
}

function addLinearBands(master: Borders, span: i32, isWide: bool): bool {
  const width = isWide ? 2 : 1;
  const count = 2 * (isWide ? (span + 2) >> 2 : span >> 1);
  if (count === 0) return false;
  for (let i = 0; i < count; i++) widths[i] = width;
  // The lowest bands give up what is too much, and the highest takes what is left over.
  const rest = span - count * width;
  for (let i = 0; i < -rest; i++) widths[i] -= 1;
  if (rest > 0) widths[count - 1] += rest;
  return addBands(master, count);
}

/** Adds an even number of bands up to `end`. They are kept from being narrower than the band before, where that can be. */
function addLogarithmicBands(master: Borders, end: i32, perOctave: f64): bool {
  const start = master.end;
  const count = 2 * rounded((perOctave / 2) * log2(f64(end) / start));
  if (count === 0 || count > end - start) return false;
  divideByRatio(start, end, count);
  const widthBefore = master.count > 0 ? start - master[master.count - 1] : 0;
  if (widths[0] < widthBefore) {
    const change = min(widthBefore - widths[0], (widths[count - 1] - widths[0]) >> 1);
    widths[0] += change;
    widths[count - 1] -= change;
    sortWidths(count);
  }
  return addBands(master, count);
}

/** Returns false if the header asks for bands that the standard forbids. `rate` is a `nominalRate`. */
export function makeMasterTable(master: Borders, header: i32, rate: i32): bool {
  const start = startBand(header, rate);
  const stop = stopBand(header, rate, start);
  const widest = rate <= 32000 ? MAX_HIGH_BANDS : rate === 44100 ? 35 : 32;
  if (start > CORE_BANDS || stop <= start || stop - start > widest) return false;
  master.start(start);
  if (frequencyScaleOf(header) === 0) return addLinearBands(master, stop - start, altersScale(header));

  const perOctave = f64(14 - 2 * frequencyScaleOf(header));
  if (49 * stop <= 110 * start) return addLogarithmicBands(master, stop, perOctave);
  return (
    addLogarithmicBands(master, 2 * start, perOctave) &&
    addLogarithmicBands(master, stop, altersScale(header) ? perOctave / 1.3 : perOctave)
  );
}
