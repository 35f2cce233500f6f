// Temporal noise shaping (ISO/IEC 14496-3, 4.6.9). Prediction along the lines of a spectrum makes the noise follow the
// envelope of the signal within the window. Each window has at most one filter, which runs upwards.

import { correlate, dot } from '../../dsp/correlation';
import { levinson, predictorToReflection } from '../../dsp/lpc';
import { sinTurns } from '../../dsp/math';
import { mulAdd } from '../../dsp/simd';
import { scale } from '../../dsp/vector';
import { Floats, Ints } from '../../memory/views';
import { MAX_BANDS } from '../../psychoacoustics/layout';
import { MAX_LINES } from '../syntax';
import { Element, MAX_TNS_ORDER } from './element';
import {
  TNS_LONG_LEAST_GAIN,
  TNS_LONG_ORDER,
  TNS_LOWEST_HZ,
  TNS_MOST_GROWTH,
  TNS_SHORT_LEAST_GAIN,
  TNS_SHORT_ORDER,
  TNS_SMOOTHING,
} from './tuning';

/** `correlate` works out a multiple of 8. */
const LAGS = 16;
/** Keeps a silent band from being scaled up, in the units of the squared spectrum. */
const FAINT: f32 = 100;

/** The reflection coefficients of 4 bits, from index -8 to 7. */
const reflections = changetype<Floats>(memory.data(16 * 4, 16) + 32);
/** It has room for zeros before the lines and after them. */
const work = changetype<Floats>(memory.data((MAX_LINES + 3 * LAGS) * 4, 16) + 4 * LAGS);
const channelLags = changetype<Floats>(memory.data(LAGS * 4, 16));
const lags = changetype<Floats>(memory.data(LAGS * 4, 16));
const taps = changetype<Floats>(memory.data(LAGS * 4, 16));

export function prepareTns(): void {
  for (let index = -8; index < 8; index++)
    reflections[index] = f32(sinTurns(f64(index) / (index < 0 ? 34 : 30)));
}

/** Adds the autocorrelation of some bands to `lags`. They are brought to one level first, so that all count alike. */
function addLags(spectrum: Floats, starts: Ints, first: i32, end: i32): void {
  for (let band = first; band < end; band++) {
    const lines = spectrum.from(starts[band]);
    const width = starts[band + 1] - starts[band];
    const gain = sqrt<f32>(1 / (FAINT + dot(lines, lines, width) / f32(width)));
    scale(lines, gain, width, work.from(starts[band] - starts[first]));
  }
  const count = starts[end] - starts[first];
  work.from(count).clear(2 * LAGS);
  correlate(work, work, count, channelLags, LAGS);
  for (let lag = 0; lag < LAGS; lag++) lags[lag] += channelLags[lag];
}

/** Fills `indices` from `lags`, and returns the order that is worth sending. */
function quantizeFilter(order: i32, indices: Ints): i32 {
  // The window on the lags smooths the envelope, and the first lag's growth keeps the recursion stable.
  lags[0] = lags[0] * 1.001 + 1e-3;
  for (let lag = 1; lag <= order; lag++) lags[lag] /= 1 + TNS_SMOOTHING * f32(lag * lag);
  levinson(lags, order, taps);
  predictorToReflection(taps, order);
  for (let m = 0; m < order; m++) {
    let index = -8;
    while (index < 7 && taps[m + 1] * 2 > reflections[index] + reflections[index + 1]) index++;
    indices[m] = index;
  }
  while (order > 0 && abs(indices[order - 1]) <= 1) order--;
  return order;
}

/** Steps up from the reflection coefficients to `taps`, and returns the gain of the prediction. */
function makeTaps(indices: Ints, order: i32): f32 {
  let left: f32 = 1;
  for (let m = 1; m <= order; m++) {
    const reflection = reflections[indices[m - 1]];
    work.copy(taps, m);
    for (let k = 1; k < m; k++) taps[k] += reflection * work[m - k];
    taps[m] = reflection;
    left *= 1 - reflection * reflection;
  }
  return 1 / left;
}

/**
 * Replaces `count` lines, a multiple of 4, by the error of their prediction. `filter` has the tap of z^-k at index k.
 * The lines as they were are left in `work`.
 */
export function filterLines(lines: Floats, count: i32, filter: Floats, order: i32): void {
  work.copy(lines, count);
  for (let n = 0; n < count; n += 4) {
    let sum = work.vec(n);
    for (let k = 1; k <= order; k++) sum = mulAdd(sum, filter.splat(k), work.vec(n - k));
    lines.setVec(n, sum);
  }
}

/** Chooses the filter of a window, runs it, and raises the weights for the noise that the decoder will amplify. */
function shapeWindow(element: Element, window: i32, first: i32, end: i32): void {
  const layout = element.mode.layout;
  const starts = layout.starts;
  lags.clear(LAGS);
  for (let c = 0; c < element.channels; c++)
    addLags(element.channel(c).spectrum.from(window * layout.lines), starts, first, end);
  const indices = element.tnsIndices.from(window * MAX_TNS_ORDER);
  const order = quantizeFilter(element.isShort ? TNS_SHORT_ORDER : TNS_LONG_ORDER, indices);
  const gain = makeTaps(indices, order);
  if (gain < (element.isShort ? TNS_SHORT_LEAST_GAIN : TNS_LONG_LEAST_GAIN)) return;

  element.tnsOrders[window] = order;
  for (let c = 0; c < element.channels; c++) {
    const channel = element.channel(c);
    const lines = channel.spectrum.from(window * layout.lines + starts[first]);
    const count = starts[end] - starts[first];
    const energy = dot(lines, lines, count);
    filterLines(lines, count, taps, order);
    // The filter may suit the other channel or the soft bands alone. Coarse noise would then be louder than the signal.
    if (gain * dot(lines, lines, count) >= TNS_MOST_GROWTH * energy) {
      lines.copy(work, count);
      continue;
    }
    channel.tnsWindows |= 1 << window;
    for (let band = first; band < end; band++) channel.weights[window * MAX_BANDS + band] *= gain;
  }
}

export function shapeNoise(element: Element): void {
  const mode = element.mode;
  const first = mode.bandsBelow(mode.linesBelow(TNS_LOWEST_HZ));
  const end = min(mode.bands.tnsCount, element.bandCount);
  element.tnsFirstBand = first;
  element.left.tnsWindows = 0;
  element.right.tnsWindows = 0;
  for (let window = 0; first < end && window < element.windows; window++) {
    shapeWindow(element, window, first, end);
  }
}
