// The long-term post-filter, which deepens the valleys between the harmonics of a pitched signal:
//
//   y[n] = x[n] - fade(n) * (Σ numerator[k] x[n - k] - Σ denominator[k] y[n - lag + order/2 - 1 - k])
//
// The shortest lag is many samples, so four outputs never depend on each other.

import { add, mul, mulAdd, mulSub, splat, sub, zeros } from '../dsp/simd';
import { Floats, sizeWith, trailing } from '../memory/views';
import { PLUS } from './dialect';
import { Pitch } from './frame';
import { History } from './history';
import { MAX_FRAME_SIZE, Mode, SPECTRUM_BYTES } from './mode';
import { lagOfIndex } from './pitch-index';
import { denominators, numerators } from './tables/ltpf';

export const MAX_ORDER = 12;
export const OFF = -1;

const input = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16)).from(MAX_ORDER);
/** Where a frame is filtered, after room for its history. */
export const filtered = changetype<Floats>(memory.data(2 * SPECTRUM_BYTES, 16)).from(MAX_FRAME_SIZE);
const faded = changetype<Floats>(memory.data((MAX_ORDER + 120) * 4, 16));
/** Pairs of a numerator and a denominator tap, oldest sample first, each in all lanes. */
const taps = changetype<Floats>(memory.data(MAX_ORDER * 32, 16));

/** The longest lag and half the filter: 18 ms, and a little. High resolution has no post-filter. */
export function historyOf(rateHz: i32, highResolution: bool): i32 {
  return highResolution ? 0 : (rateHz * 18) / 1000 + 4;
}

/** How much of that history a filter with this lag, in quarter samples, looks at. */
export function reachOf(mode: Mode, lag: i32): i32 {
  return min((lag >> 2) + MAX_ORDER, historyOf(mode.rateHz, false));
}

/** 0 for the strongest filter to 3 for the weakest, or `OFF`. The more bits, the less it is needed. */
export function strengthOf(mode: Mode, bytes: i32): i32 {
  let bits = mode.isShort ? (672 * bytes) / 25 : (32 * bytes) / mode.steps;
  if (mode.steps === 1) bits = (6 * bits + 5) / 10;
  else if (mode.steps === 2) bits -= 160;
  const strength = max(bits / 80 - 3 - mode.rateIndex, 0);
  return strength < 4 ? strength : OFF;
}

export function gainOfStrength(strength: i32): f32 {
  return (8 - f32(strength)) / 20;
}

/** In quarter samples of the output. */
export function lagOf(mode: Mode, pitch: Pitch): i32 {
  return (lagOfIndex(pitch.index) * (mode.rateHz / 100) + 64) >> 7;
}

@unmanaged
export class FilterSetting {
  active: bool;
  strength: i32;
  lag: i32;
  /** LC3plus only. LC3's follows from the strength. */
  gain: f32;

  @inline
  copy(other: FilterSetting): void {
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(other)));
  }
}

function setTaps(mode: Mode, order: i32, setting: FilterSetting): void {
  const gain = PLUS ? setting.gain : gainOfStrength(setting.strength);
  const share: f32 = mode.isShort ? 0.98 : 0.85;
  const numerator = numerators(order).from(setting.strength * (order - 1));
  const denominator = denominators(order).from((setting.lag & 3) * order);
  for (let k = 0; k < order; k++) {
    const pair = taps.from(8 * (order - 1 - k));
    pair.setVec(0, k < order - 1 ? splat(gain * share * numerator[k]) : zeros());
    pair.setVec(4, splat(gain * denominator[k]));
  }
}

/** After a fade-out, the new filter takes that result as its input, history included. */
function fadedInput(samples: Floats, count: i32): Floats {
  faded.copy(samples.from(-MAX_ORDER), MAX_ORDER + count);
  return faded.from(MAX_ORDER);
}

/** The fade is `start + n * slope`. */
function filter(
  order: i32,
  quarters: i32,
  source: Floats,
  output: Floats,
  count: i32,
  start: f32,
  slope: f32,
): void {
  const oldestInput = source.from(1 - order);
  const oldestOutput = output.from(-(quarters >> 2) - (order >> 1));
  let position = f32x4(0, 1, 2, 3);
  for (let n = 0; n < count; n += 4, position = add(position, splat(4))) {
    let x = oldestInput.from(n);
    let y = oldestOutput.from(n);
    let direct = zeros();
    let echo = zeros();
    for (let pair = taps, left = order; left > 0; left -= 2, pair = pair.from(16)) {
      direct = add(direct, mulAdd(mul(pair.vec(0), x.vec(0)), pair.vec(8), x.vec(1)));
      echo = add(echo, mulAdd(mul(pair.vec(4), y.vec(0)), pair.vec(12), y.vec(1)));
      x = x.from(2);
      y = y.from(2);
    }
    const fade = mulAdd(splat(start), position, splat(slope));
    output.setVec(n, mulSub(source.vec(n), fade, sub(direct, echo)));
  }
}

/**
 * `samples` starts as a copy of `source`. Any change takes the first 2.5 ms: the old filter fades out,
 * and the new one fades in after it. Short frames have half of that each, from a `progress` of 0 or 0.5.
 */
export function filterFrame(
  mode: Mode,
  last: FilterSetting,
  next: FilterSetting,
  source: Floats,
  samples: Floats,
  progress: f32,
): void {
  const order = max(mode.rateHz / 4000, 4);
  const transition = mode.isShort ? mode.frameSize : mode.rateHz / 400;
  const slope: f32 = 1 / f32(mode.rateHz / 400);
  const lag = next.lag;
  const steady = next.active && last.active && lag === last.lag;
  if (last.active && !steady) {
    setTaps(mode, order, last);
    filter(order, last.lag, source, samples, transition, 1 - progress, -slope);
  }
  if (!next.active) return;
  setTaps(mode, order, next);
  if (!steady)
    filter(
      order,
      lag,
      last.active ? fadedInput(samples, transition) : source,
      samples,
      transition,
      progress,
      slope,
    );
  const done = steady ? 0 : transition;
  filter(order, lag, source.from(done), samples.from(done), mode.frameSize - done, 1, 0);
}

const nextSetting = changetype<FilterSetting>(memory.data(16, 16));

/** Its fields are the setting of the last frame. */
@unmanaged
export class PostFilter extends FilterSetting {
  static bytes(frameSize: i32, rateHz: i32, highResolution: bool): usize {
    return sizeWith<PostFilter>(MAX_ORDER) + History.bytes(frameSize, historyOf(rateHz, highResolution));
  }

  @inline
  private get lastInputs(): Floats {
    return trailing(this);
  }

  @inline
  get outputs(): History {
    return changetype<History>(trailing(this).from(MAX_ORDER));
  }

  /** The memory holds zeros. */
  start(mode: Mode): void {
    History.init(
      changetype<usize>(this.outputs),
      mode,
      historyOf(mode.rateHz, mode.highResolution),
      filtered,
    );
  }

  /** Filters the frame in `filtered`, in place. */
  run(mode: Mode, bytes: i32, pitch: Pitch): void {
    if (mode.highResolution) return;
    const size = mode.frameSize;
    const samples = filtered;
    const next = nextSetting;
    next.strength = pitch.active ? strengthOf(mode, bytes) : OFF;
    next.active = next.strength !== OFF;
    next.lag = lagOf(mode, pitch);

    if (next.active || this.active) {
      input.copy(samples, size);
      this.outputs.recall(reachOf(mode, max(this.lag, next.lag)));
    }
    for (let i = 0; i < MAX_ORDER; i += 4) {
      input.setVec(i - MAX_ORDER, this.lastInputs.vec(i));
      this.lastInputs.setVec(i, samples.vec(size - MAX_ORDER + i));
    }
    filterFrame(mode, this, next, input, samples, 0);
    this.copy(next);
    this.outputs.keep(mode, samples);
  }
}
