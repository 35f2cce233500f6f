// The phase ECU, for tonal signals in frames of 10 ms. It takes the spectrum of the last 16 ms, and for
// each lost frame turns every sinusoid on by its own frequency, and the bins between them at random.

import { Fft } from '../../dsp/fft';
import { cosTurnsLanes, sinTurnsLanes } from '../../dsp/math';
import {
  add,
  choose,
  evens,
  mul,
  mulAdd,
  mulSub,
  odds,
  smaller,
  splat,
  sub,
  sumLanes,
  zeros,
} from '../../dsp/simd';
import { fold, unfold } from '../../lc3/mdct';
import { Mode } from '../../lc3/mode';
import { allocate } from '../../memory/heap';
import { Floats, sizeWith, trailing, View } from '../../memory/views';
import { BAND_LEVELS_FLOATS, BandLevels, bandOf, heldFrames } from './band-levels';
import { peaks } from './peaks';
import { fillWithPhases } from './random';

const MAX_SIZE = 768;
/** 20 kHz. */
const LAST_BIN = 320;
/** The bins on each side of a peak that turn with it. */
const PEAK_REACH = 5;
const BETWEEN_PEAKS: f32 = -1;

const ffts = changetype<View<usize>>(memory.data(5 * 4, 16));
const real = changetype<Floats>(memory.data((MAX_SIZE + 4) * 4, 16));
const imaginary = changetype<Floats>(memory.data((MAX_SIZE + 4) * 4, 16));
/** Two for each bin. */
const randoms = changetype<Floats>(memory.data(2 * (LAST_BIN + 8) * 4, 16));
const signal = changetype<Floats>(memory.data((960 + 8) * 4, 16));

function sizeOf(mode: Mode): i32 {
  return (2 * mode.rateHz) / 125;
}

/** The bins that are kept, in whole vectors. */
function binsOf(mode: Mode): i32 {
  return min(sizeOf(mode) / 2, LAST_BIN) + 4;
}

function positions(first: i32): v128 {
  return add(splat(f32(first)), f32x4(0, 1, 2, 3));
}

/** Flat, with 3 ms of a Hamming window at each end. */
function windowAt(size: i32, first: i32): v128 {
  const depth = smaller(positions(first), sub(splat(f32(size)), positions(first)));
  const turns = smaller(mul(depth, splat(8 / f32(size * 3))), splat(0.5));
  return mulSub(splat(0.54), splat(0.46), cosTurnsLanes(turns));
}

/** Fills `real` with the windowed samples before `end`, and returns their energy. */
function takeWindow(size: i32, end: Floats): f32 {
  let energy = zeros();
  for (let n = 0; n < size; n += 4) {
    const x = end.vec(n - size);
    const windowed = mul(x, windowAt(size, n));
    energy = mulAdd(energy, windowed, windowed);
    // What would round to nothing in 16 bits is left out of the spectrum.
    real.setVec(n, v128.and(windowed, f32x4.gt(f32x4.abs(x), splat(0.5))));
  }
  return sumLanes(energy);
}

/** After its fields come the two parts of the bins, the frequency that each turns with, and the band levels. */
@unmanaged
export class PhaseEcu {
  private fft: Fft;
  private bins: i32;
  private hasPeaks: bool;
  /** Around a lone tone there is to be no noise. */
  private isLoneTone: bool;

  static suits(mode: Mode): bool {
    return mode.steps === 4 && !mode.highResolution;
  }

  static bytes(mode: Mode): usize {
    return PhaseEcu.suits(mode)
      ? sizeWith<PhaseEcu>(3 * binsOf(mode)) + sizeWith<BandLevels>(BAND_LEVELS_FLOATS)
      : 0;
  }

  @inline
  private get re(): Floats {
    return trailing(this);
  }

  @inline
  private get im(): Floats {
    return this.re.from(this.bins);
  }

  @inline
  private get frequencies(): Floats {
    return this.im.from(this.bins);
  }

  @inline
  private get levels(): BandLevels {
    return changetype<BandLevels>(this.frequencies.from(this.bins));
  }

  /** Returns false when there is no memory for the transform of a new rate. */
  start(mode: Mode): bool {
    if (ffts[mode.rateIndex] === 0) {
      const address = allocate(Fft.bytes(sizeOf(mode)));
      if (address === 0) return false;
      ffts[mode.rateIndex] = changetype<usize>(Fft.init(address, sizeOf(mode)));
    }
    this.fft = changetype<Fft>(ffts[mode.rateIndex]);
    this.bins = binsOf(mode);
    return true;
  }

  /** Before the first lost frame. `lag` counts quarter samples, and `end` is just past the signal. */
  analyze(mode: Mode, older: Floats, newer: Floats, lag: i32, correlation: f32, end: Floats): void {
    const size = this.fft.size;
    const olderEnergy = takeWindow(size, end.from(-mode.frameSize));
    this.levels.measure(mode, older, olderEnergy, newer, takeWindow(size, end));
    imaginary.clear(size);
    const spectrum = this.fft.forward(real, imaginary);
    const last = this.bins - 4;
    for (let bin = 0; bin <= last; bin += 4) {
      const inside = f32x4.le(positions(bin), splat(f32(last)));
      this.re.setVec(bin, v128.and(spectrum.at(bin >> 2).re, inside));
      this.im.setVec(bin, v128.and(spectrum.at(bin >> 2).im, inside));
      this.frequencies.setVec(bin, splat(BETWEEN_PEAKS));
    }

    peaks.find(this.re, this.im, last + 1, size / 2);
    peaks.consult(nearest<f32>(f32(size * 512) / f32(lag)) / 128, correlation);
    for (let peak = 0; peak < peaks.count; peak++) {
      const bin = peaks.binOf(peak);
      const below = peak === 0 ? PEAK_REACH : (bin - peaks.binOf(peak - 1) - 1) / 2;
      const above = peak === peaks.count - 1 ? PEAK_REACH : (peaks.binOf(peak + 1) - bin - 1) / 2;
      for (let i = max(bin - min(below, PEAK_REACH), 0); i <= min(bin + min(above, PEAK_REACH), last); i++) {
        if (this.frequencies[i] === BETWEEN_PEAKS) this.frequencies[i] = peaks.frequencyOf(peak);
      }
    }
    this.hasPeaks = peaks.count > 0;
    this.isLoneTone = this.hasPeaks && peaks.count < 3;
    if (this.isLoneTone && (mode.rateIndex === 2 || mode.rateIndex === 4)) {
      const tone = peaks.loneTone(min(size / 2 - 2, last));
      this.isLoneTone = tone >= 0 && this.levels.fallAwayFrom(tone);
    }
  }

  /** `end` is just past the signal so far. */
  conceal(mode: Mode, losses: i32, isLong: bool, end: Floats, overlap: Floats, output: Floats): void {
    const size = this.fft.size;
    const frameSize = mode.frameSize;
    this.levels.advance(losses, isLong);
    this.evolve(mode, losses, isLong);
    const samples = this.fft.forward(real, imaginary);

    // The 16 ms lie in the middle of the MDCT's 20, and the signal so far leads over into them.
    const margin = frameSize / 5;
    const known = frameSize - mode.overlap;
    const blended = known - margin;
    for (let n = 0; n < size; n += 4)
      signal.setVec(margin + n, f32x4.div(samples.at(n >> 2).re, windowAt(size, n)));
    signal.from(margin + size).clear(margin);
    signal.copy(end.from(-known), margin);
    for (let n = 0; n < blended; n += 4) {
      const old = mulAdd(
        splat(0.5),
        splat(0.5),
        cosTurnsLanes(smaller(mul(positions(n), splat(0.5 / f32(blended))), splat(0.5))),
      );
      const x = signal.vec(margin + n);
      signal.setVec(margin + n, mulAdd(x, old, sub(end.vec(n - blended), x)));
    }
    fold(mode, signal);
    unfold(mode, overlap, output);
  }

  /** Fills `real` and `imaginary` so that the real part of their transform is the new signal. */
  private evolve(mode: Mode, losses: i32, isLong: bool): void {
    const size = this.fft.size;
    const levels = this.levels;
    const elapsed = min((losses - 1) * mode.frameSize, 32767);
    const advance = splat(f32(elapsed + (5 * mode.frameSize + 4 * size) / 8) / f32(size));
    const roughness = splat(losses > 1 || !this.hasPeaks ? 0.125 : 0);
    const between = i32x4.splat(this.isLoneTone ? 0 : -1);
    const count = min(this.bins, size / 2);
    fillWithPhases(elapsed, randoms.from(2), 2 * count);
    real.clear(size);
    imaginary.clear(size);

    for (let bin = 0; bin < count; bin += 4) {
      const band = bandOf(bin);
      const randomTurns = mul(evens(randoms.vec(2 * bin), randoms.vec(2 * bin + 4)), splat(1 / 65536.0));
      const noiseTurns = mul(odds(randoms.vec(2 * bin), randoms.vec(2 * bin + 4)), splat(1 / 65536.0));
      const atPeak = f32x4.ne(this.frequencies.vec(bin), splat(BETWEEN_PEAKS));
      const turns = choose(atPeak, mul(this.frequencies.vec(bin), advance), randomTurns);
      const cos = cosTurnsLanes(turns);
      const sin = sinTurnsLanes(turns);
      const jitter = v128.andnot(mul(roughness, mulAdd(cos, splat(2), noiseTurns)), atPeak);
      const weight = v128.and(
        v128.and(v128.or(atPeak, between), f32x4.le(positions(bin), splat(f32(LAST_BIN)))),
        splat(2 / f32(size)),
      );
      const gain = mul(mul(weight, splat(levels.gainOf(band))), add(splat(1), jitter));
      const noise = mul(weight, splat(levels.noiseOf(band)));
      const re = mulSub(mul(this.re.vec(bin), cos), this.im.vec(bin), sin);
      const im = mulAdd(mul(this.re.vec(bin), sin), this.im.vec(bin), cos);
      real.setVec(bin, mulAdd(mul(gain, re), noise, cosTurnsLanes(noiseTurns)));
      imaginary.setVec(bin, f32x4.neg(mulAdd(mul(gain, im), noise, sinTurnsLanes(noiseTurns))));
    }
    // The mean cannot turn.
    real[0] = this.hasPeaks
      ? (this.re[0] / f32(size)) * (losses > heldFrames(isLong) + 1 ? levels.gainOf(0) : 1)
      : 0;
    imaginary[0] = 0;
  }
}
