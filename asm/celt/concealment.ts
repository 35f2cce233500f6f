// A lost frame repeats the last pitch period of the linear predictor's residual, more faintly each time.

import { correlate, dot } from '../dsp/correlation';
import { foldFrame } from '../dsp/folding';
import { levinson, synthesize } from '../dsp/lpc';
import { mul, reversed } from '../dsp/simd';
import { scale } from '../dsp/vector';
import { Floats } from '../memory/views';
import { AREA_BYTES, areaAt, channelOf, frame, HISTORY } from './frame';
import { findLikeness } from './pitch';
import { fresh, Stream } from './stream';
import { folded, unfold } from './transforms';

const ORDER = 24;
/** a[24] down to a[0], and three zeros. */
export const TAP_FLOATS = 28;
const SHORTEST_PERIOD = 100;

/** It has zeros before it. */
const past = areaAt(memory.data(AREA_BYTES, 16));
const residual = channelOf(past, 1);
const made = areaAt(memory.data(AREA_BYTES, 16));
const autocorrelation = changetype<Floats>(memory.data(4 * 32, 16));
const polynomial = changetype<Floats>(memory.data(4 * TAP_FLOATS, 16));

export function findPeriod(stream: Stream): i32 {
  const count = min(frame.span, HISTORY / 2);
  const history = stream.historyOf(0);
  const step = stream.historyStep;
  const end = HISTORY - count;
  return end - findLikeness(history.from(end), step, count, history, step, end - SHORTEST_PERIOD);
}

/** The order goes up only until the prediction gains 30 dB. */
export function fitPredictor(history: Floats, taps: Floats): void {
  const overlap = frame.mode.overlap;
  past.copy(history, HISTORY);
  past.from(HISTORY).clear(32);
  for (let n = 0; n < overlap; n += 4) {
    const window = frame.mode.window.vec(n);
    past.setVec(n, mul(past.vec(n), window));
    past.setVec(HISTORY - 4 - n, mul(past.vec(HISTORY - 4 - n), reversed(window)));
  }
  correlate(past, past, HISTORY, autocorrelation, 32);
  autocorrelation[0] = (autocorrelation[0] + 10) * 1.0001;
  for (let lag = 1; lag <= ORDER; lag++) autocorrelation[lag] *= f32(1) - f32(lag * lag) * 0.000064;
  let order = 1;
  while (levinson(autocorrelation, order, polynomial) >= autocorrelation[0] * 0.001 && order < ORDER) order++;
  for (let k = 0; k <= ORDER; k++) taps[ORDER - k] = k <= order ? polynomial[k] : 0;
}

/** How much weaker the last period of the residual is than the one before. */
function decayOf(period: i32): f32 {
  const length = min(period, HISTORY / 2);
  const last = residual.from(HISTORY - length);
  const before = last.from(-length);
  return sqrt<f32>(min<f32>((dot(last, last, length) + 1) / (dot(before, before, length) + 1), 1));
}

export function conceal(stream: Stream, channel: i32, taps: Floats, period: i32, gain: f32): void {
  const count = frame.span + frame.mode.overlap;
  const source = HISTORY - period;
  past.copy(stream.historyOf(channel), HISTORY);
  correlate(taps, past.from(-ORDER), TAP_FLOATS, residual, HISTORY);
  let expected: f32 = 0;
  for (
    let at = 0, decay = decayOf(period);
    at < count;
    at += period, decay = decay > 1e-6 ? decay * decay : 0
  ) {
    const length = min(period, count - at);
    scale(residual.from(source), decay, length, made.from(at));
    expected += dot(past.from(source), past.from(source), length);
  }
  made.from(-ORDER).copy(past.from(HISTORY - ORDER), ORDER);
  synthesize(taps, ORDER, made, count);

  // A filter that rings up is not trusted.
  const energy = dot(made, made, count);
  if (!(expected > energy * 0.2)) made.clear(count);
  else if (expected < energy) gain *= sqrt<f32>((expected + 1) / (energy + 1));
  // Folded and unfolded, it has the aliases that cancel those of the frames around it.
  foldFrame(made, frame.size, frame.mode.window, frame.mode.overlap >> 1, folded);
  scale(folded, gain, frame.size, folded);
  fresh.clear(frame.mode.overlap);
  unfold(frame.size, fresh);
  stream.append(channel);
}
