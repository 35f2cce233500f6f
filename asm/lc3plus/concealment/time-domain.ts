// Time-domain concealment, for pitched signals: the last cycle of the prediction residual is repeated,
// mixed with noise, faded, and sent through the predictor again.

import { correlate, dot } from '../../dsp/correlation';
import { synthesize } from '../../dsp/lpc';
import { exp2, log2 } from '../../dsp/math';
import { onePole } from '../../dsp/recurrence';
import { add, larger, mul, mulAdd, mulSub, splat, zeros } from '../../dsp/simd';
import { fold, unfold } from '../../lc3/mdct';
import { MAX_FRAME_SIZE, Mode } from '../../lc3/mode';
import { Floats, sizeWith, trailing } from '../../memory/views';
import { longestLag } from '../modes';
import { Fade, lateAttenuation } from './fading';
import { emphasisOf, fitPredictor, ORDER } from './predictor';
import { FIRST_SEED, fillWithNoise } from './random';

/** Filters of 11 taps and a zero, for up to 16 kHz and for above: two high-passes, then two low-passes. */
// biome-ignore format: a row for each filter
const FILTERS = changetype<Floats>(memory.data<f32>([
  0, -0.0205, -0.0651, -0.1256, -0.1792, 0.8028, -0.1792, -0.1256, -0.0651, -0.0205, 0, 0,
  -0.0517, -0.0587, -0.082, -0.1024, -0.1164, 0.8786, -0.1164, -0.1024, -0.082, -0.0587, -0.0517, 0,
  0.0053, 0, -0.044, 0, 0.2637, 0.55, 0.2637, 0, -0.044, 0, 0.0053, 0,
  -0.0053, -0.0037, -0.014, 0.018, 0.2668, 0.4991, 0.2668, 0.018, -0.014, -0.0037, -0.0053, 0,
]));

// Each holds the longest lag and half a frame, or two frames after the zeros of their window.
const first = changetype<Floats>(memory.data(2304 * 4, 16));
const second = changetype<Floats>(memory.data(2304 * 4, 16));
const signal = changetype<Floats>(memory.data((3 * MAX_FRAME_SIZE + 32) * 4, 16)).from(MAX_FRAME_SIZE);

function filterOf(mode: Mode, isLowPass: bool): Floats {
  return FILTERS.from(24 * i32(isLowPass) + 12 * i32(mode.rateHz > 16000));
}

/** The gain that predicts `count` samples best from those `lag` before them. */
function pitchGainOf(x: Floats, count: i32, lag: i32): f32 {
  const past = x.from(-lag);
  return dot(x, past, count) / (dot(past, past, count) + 1e-6);
}

/** The energy that such a prediction leaves. */
function unpredicted(x: Floats, count: i32, lag: i32, gain: f32): f32 {
  const past = x.from(-lag);
  return max<f32>(dot(x, x, count) + gain * (gain * dot(past, past, count) - dot(x, past, count) * 2), 0);
}

/** The 10 ms of a burst, from 1 on, in which a frame starts. */
function periodOf(mode: Mode, losses: i32): i32 {
  return (((losses - 1) * mode.eighths) >> 3) + 1;
}

function steepLevel(mode: Mode, losses: i32): f32 {
  const frames = 8 / mode.eighths;
  const early = losses <= 3 * frames;
  const steps = early ? losses : ((losses - 3 * frames) * frames) >> 1;
  return f32(exp2((log2(early ? 0.95 : 0.7) * (steps + frames - 1)) / frames));
}

/** After its fields come the predictor, its memory, and the cycle. */
@unmanaged
export class TimeDomainConcealer {
  /** Of the repeated cycle, at the end of the last frame. */
  level: f32;
  private noiseLevel: f32;
  private cycleLength: i32;
  private seed: i32;

  static bytes(mode: Mode): usize {
    return sizeWith<TimeDomainConcealer>(2 * ORDER + 4 + longestLag(mode) + 12);
  }

  @inline
  private get taps(): Floats {
    return trailing(this);
  }

  @inline
  private get memory(): Floats {
    return this.taps.from(ORDER + 4);
  }

  @inline
  private get cycle(): Floats {
    return this.memory.from(ORDER);
  }

  start(): void {
    this.seed = FIRST_SEED;
  }

  /** Before the first lost frame. `lag` counts quarter samples, and `end` is just past the signal. */
  analyze(mode: Mode, spectrum: Floats, lag: i32, stability: f32, end: Floats): void {
    fitPredictor(mode, spectrum, this.taps);
    const shorter = lag >> 2;
    const longer = (lag + 3) >> 2;
    const half = mode.frameSize >> 1;
    const length = longer + half;
    const emphasis = splat(emphasisOf(mode));
    const past = end.from(-length - ORDER);
    for (let n = 0; n < length + ORDER; n += 4)
      first.setVec(n, mulSub(past.vec(n), emphasis, past.vec(n - 1)));
    this.memory.copy(first.from(length), ORDER);
    correlate(this.taps, first, ORDER + 4, second, length);

    const shorterGain = pitchGainOf(first.from(ORDER + longer), half, shorter);
    const longerGain = pitchGainOf(first.from(ORDER + longer), half, longer);
    const cycleLength = shorterGain > longerGain ? shorter : longer;
    const gain = min<f32>(max<f32>(max(shorterGain, longerGain), 0), 1);
    const residual = second.from(longer);
    let noise = min(
      unpredicted(residual, half, shorter, gain),
      unpredicted(residual, half, cycleLength, gain),
    );
    if (mode.steps < 4) noise = min(noise, dot(residual, residual, half));
    this.noiseLevel = sqrt(noise / f32(half));
    this.level = gain;
    this.cycleLength = cycleLength;

    // While the envelope is changing, only the low harmonics can be relied on.
    const cycle = second.from(length - cycleLength);
    cycle.from(cycleLength).copy(cycle, 5);
    if (stability >= 1) this.cycle.copy(cycle, cycleLength);
    else correlate(filterOf(mode, true), cycle.from(-5), 12, this.cycle, cycleLength);
  }

  /** Fills `output`, which follows `lastSample`, and leaves in `overlap` what a decoded frame would. */
  conceal(
    mode: Mode,
    losses: i32,
    fade: Fade,
    stability: f32,
    lastSample: f32,
    overlap: Floats,
    output: Floats,
  ): void {
    const size = mode.frameSize;
    const length = size + mode.overlap;
    const lastPeriod = fade === Fade.Short ? 6 : 20;
    if (periodOf(mode, losses) > lastPeriod) {
      this.level = this.noiseLevel = 0;
      signal.clear(length);
    } else {
      this.excite(mode, losses, fade, stability);
      signal.from(-ORDER).copy(this.memory, ORDER);
      synthesize(this.taps, ORDER, signal, length);
      this.memory.copy(signal.from(size - ORDER), ORDER);
      const emphasis = emphasisOf(mode);
      const slope: f32 = periodOf(mode, losses + 1) > lastPeriod ? 1 / f32(size) : 0;
      let position = f32x4(0, 1, 2, 3);
      for (let n = 0, y = splat(lastSample); n < length; n += 4, position = add(position, splat(4))) {
        y = onePole(signal.vec(n), y, emphasis);
        signal.setVec(n, mul(y, larger(mulSub(splat(1), position, splat(slope)), zeros())));
      }
    }
    fold(mode, signal.from(mode.overlap - size));
    unfold(mode, overlap, output);
    output.copy(signal, size);
  }

  /** Moves the level on. At first it is the pitch gain, and then it steps every 10 ms. */
  private fade(mode: Mode, losses: i32, fade: Fade, stability: f32): void {
    const period = periodOf(mode, losses);
    if (fade === Fade.Steep) this.level = steepLevel(mode, losses);
    else {
      if (losses === 1) this.level = min<f32>(max<f32>(sqrt(this.level), 0.925), 0.98);
      else if (period > periodOf(mode, losses - 1)) {
        this.level =
          period === 2
            ? max<f32>(this.level * (stability * 0.35 + 0.63), 0.919)
            : this.level * (stability * 0.328 + 0.652);
      }
      // Frames of 5 ms fade at half the pace of the others.
      if (period > 3) this.level *= mode.steps === 2 ? 0.8409 : lateAttenuation(mode);
    }
  }

  private excite(mode: Mode, losses: i32, fade: Fade, stability: f32): void {
    const size = mode.frameSize;
    const length = size + mode.overlap;
    const period = periodOf(mode, losses);
    const before = this.level;
    const start: f32 = losses === 1 ? 1 : before;
    this.fade(mode, losses, fade, stability);
    const voicing = period > 5 && fade !== Fade.Steep ? this.level : before;

    // The noise starts above the harmonics, and slowly spreads down as they fade.
    this.seed = fillWithNoise(this.seed, first, length + 10);
    correlate(filterOf(mode, false), first, 12, second, length);
    const blend: f32 = losses === 1 ? 0 : ((1 - this.level) * f32(period)) / f32(period + 30);
    for (let n = 0; n < length; n += 4)
      second.setVec(n, mulAdd(mul(splat(blend), first.vec(n + 5)), splat(1 - blend), second.vec(n)));
    const noiseGain =
      (this.noiseLevel * (1.1 - voicing * 0.75)) / sqrt(dot(second, second, size) / f32(size) + 0.01);

    for (let n = 0, phase = ((losses - 1) * size) % this.cycleLength; n < length; phase = 0) {
      const count = min(this.cycleLength - phase, length - n);
      signal.from(n).copy(this.cycle.from(phase), count);
      n += count;
    }
    const ratio: f32 = start > 1e-9 ? this.level / start : 0;
    const slope = splat((1 - ratio) / f32(size));
    let position = f32x4(0, 1, 2, 3);
    for (let n = 0; n < length; n += 4, position = add(position, splat(4))) {
      const mix = mulAdd(mul(splat(start), signal.vec(n)), splat(noiseGain), second.vec(n));
      signal.setVec(n, mul(mix, larger(mulSub(splat(1), position, slope), zeros())));
    }
    this.noiseLevel *= ratio;
  }
}
