// Where LC3plus's encoder decides otherwise than LC3's.

import { log2, log2Lanes } from '../dsp/math';
import { add, firstLanes, splat, sumIntLanes, sumLanes, zeros } from '../dsp/simd';
import { sumOf } from '../dsp/vector';
import { isNearNyquist } from '../lc3/band-energy';
import { statesBandwidth } from '../lc3/bandwidth';
import { Frame } from '../lc3/frame';
import { Mode } from '../lc3/mode';
import { estimateNoiseLevel, firstFilledLine, holesAt, noiseLevelOf, reachOf } from '../lc3/noise';
import { Floats } from '../memory/views';

/** The ratio of the bands' arithmetic to their geometric mean that marks a pure tone, for 2.5 to 10 ms. */
const TONE_RATIOS = changetype<Floats>(memory.data<f32>([301695, 382564, 743496, 83402]));

function isPureTone(mode: Mode, energies: Floats): bool {
  const bands = mode.bands;
  let logarithms = zeros();
  for (let band = 0; band < bands; band += 4) {
    const counts = v128.and(firstLanes(bands - band), f32x4.gt(energies.vec(band), splat(1e-30)));
    logarithms = add(logarithms, v128.and(counts, log2Lanes(energies.vec(band))));
  }
  const mean = sumOf(energies, bands) / f32(bands);
  return mean > 1e-30 && log2(mean / TONE_RATIOS[mode.steps - 1]) > sumLanes(logarithms) / f32(bands);
}

/** Whether TNS and the post-filter would do this signal harm. */
export function isDelicate(mode: Mode, energies: Floats): bool {
  return mode.highResolution
    ? isPureTone(mode, energies)
    : mode.rateIndex < 4 && isNearNyquist(mode, energies);
}

/** Rolls the spectrum off at `bandwidthHz`, unless that is 0. Small frames of 10 ms end at 12 kHz in any case. */
export function limitBandwidth(mode: Mode, frame: Frame, bandwidthHz: i32, spectrum: Floats): void {
  const starved = mode.steps === 4 && mode.rateIndex >= 3 && frame.bytes < 24 + 4 * mode.rateIndex;
  if (starved && (bandwidthHz === 0 || bandwidthHz > 12000)) bandwidthHz = 12000;
  const edge = (bandwidthHz * mode.eighths) / 400;
  if (bandwidthHz === 0 || edge >= mode.lines) return;
  for (let line = max(edge - 1, 0); line < edge + 3; line++) spectrum[line] /= f32(2 << (line - edge + 1));
  spectrum.from(edge + 3).clear(max(mode.lines - edge - 3, 0));
  if (statesBandwidth(mode)) frame.bandwidth = min(frame.bandwidth, max(bandwidthHz / 4000 - 1, 0));
}

/** The smallest frames of 10 ms get the noise of the quieter half of their holes. */
export function chooseNoiseLevel(mode: Mode, frame: Frame, spectrum: Floats, inverseGain: f32): i32 {
  if (mode.steps < 4 || frame.bytes > 20) return estimateNoiseLevel(mode, frame, spectrum, inverseGain);
  const first = firstFilledLine(mode);
  const end = mode.linesOf(frame.bandwidth);
  let count = 0;
  let sum = 0;
  for (let line = first; line < end; line += 4) {
    const holes = holesAt(line, reachOf(mode), end);
    count += popcnt(i32x4.bitmask(holes));
    sum += sumIntLanes(v128.and(holes, i32x4.add(i32x4.splat(line), i32x4(0, 1, 2, 3))));
  }
  const middle = count > 0 ? sum / count + 1 : first;
  const low = noiseLevelOf(mode, frame, spectrum, inverseGain, first, middle);
  return max(low, noiseLevelOf(mode, frame, spectrum, inverseGain, middle, end));
}
