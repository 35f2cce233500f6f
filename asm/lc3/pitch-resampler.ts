// Brings the input to 12.8 kHz, without its lowest 50 Hz, for the pitch search.

import { roundToShorts } from '../dsp/pcm';
import { secondDifference, twoPoles } from '../dsp/recurrence';
import { mul, splat, sumEachInt, zeros } from '../dsp/simd';
import { Floats, Shorts } from '../memory/views';
import { MAX_FRAME_SIZE, Mode } from './mode';
import { RESAMPLING_LOWPASS } from './tables/ltpf';

/** Output n lies at 15n on a grid of 192 kHz. At every input rate, the phases repeat after 8 outputs. */
const PHASES = 8;
const MAX_TAPS = 120;

/** For each sample rate, the 15-bit taps of the 8 phases, oldest sample first. */
const banks = changetype<Shorts>(memory.data(6 * PHASES * MAX_TAPS * 2, 16));
const input = changetype<Shorts>(memory.data((MAX_TAPS + MAX_FRAME_SIZE + 16) * 2, 16));

/** 1.25 ms, rounded up to whole vectors. */
function tapsOf(mode: Mode): i32 {
  return (mode.rateHz / 800 + 7) & ~7;
}

/** The samples of a frame at 12.8 kHz. The 16 of a short frame are followed by 16 of no meaning. */
export function fineCount(mode: Mode): i32 {
  return mode.isShort ? 16 : 32 * mode.steps;
}

function bankOf(mode: Mode): Shorts {
  return banks.from(mode.rateIndex * PHASES * MAX_TAPS);
}

export function prepareResampler(mode: Mode): void {
  const taps = tapsOf(mode);
  const bank = bankOf(mode);
  if (bank[taps - mode.rateHz / 1600 - 1] !== 0) return;
  const spacing = 192000 / mode.rateHz;
  const gain = f32(min(spacing, 12) << 15);
  for (let phase = 0; phase < PHASES; phase++) {
    for (let tap = 0; tap < taps; tap++) {
      const distance = abs(120 - (taps - 1 - tap) * spacing - ((15 * phase) % spacing));
      bank[phase * taps + tap] = distance < 120 ? i16(nearest(gain * RESAMPLING_LOWPASS[distance])) : 0;
    }
  }
}

/** The magnitudes of a phase's taps add up to less than 2, so the sums fit 32 bits. */
function lowPass(mode: Mode, output: Floats, count: i32): void {
  const taps = tapsOf(mode);
  const spacing = 192000 / mode.rateHz;
  const period = (15 * PHASES) / spacing;
  for (let phase = 0; phase < PHASES; phase++) {
    const bank = bankOf(mode).from(phase * taps);
    let start = input.from((15 * phase) / spacing + 1);
    for (let n = phase; n < count; n += 4 * PHASES, start = start.from(4 * period)) {
      const second = start.from(period);
      const third = second.from(period);
      const fourth = third.from(period);
      let sum0 = zeros();
      let sum1 = zeros();
      let sum2 = zeros();
      let sum3 = zeros();
      for (let tap = 0; tap < taps; tap += 8) {
        const h = bank.vec(tap);
        sum0 = i32x4.add(sum0, i32x4.dot_i16x8_s(h, start.vec(tap)));
        sum1 = i32x4.add(sum1, i32x4.dot_i16x8_s(h, second.vec(tap)));
        sum2 = i32x4.add(sum2, i32x4.dot_i16x8_s(h, third.vec(tap)));
        sum3 = i32x4.add(sum3, i32x4.dot_i16x8_s(h, fourth.vec(tap)));
      }
      const sums = f32x4.convert_i32x4_s(sumEachInt(sum0, sum1, sum2, sum3));
      const first = output.from(n);
      first[0] = f32x4.extract_lane(sums, 0);
      first[PHASES] = f32x4.extract_lane(sums, 1);
      first[2 * PHASES] = f32x4.extract_lane(sums, 2);
      first[3 * PHASES] = f32x4.extract_lane(sums, 3);
    }
  }
}

// The high-pass is B (1 - z^-1)² / (1 - A1 z^-1 - A2 z^-2).
const B: f64 = 0.9827947082978771;
const A1: f64 = 1.9652933726226904;
const A2: f64 = -0.9658854605688177;

@unmanaged
export class PitchResampler {
  private lastInputs: v128;
  private lastOutputs: v128;

  /** Up to 120 clipped samples before `samples` are read as history. */
  run(mode: Mode, samples: Floats, output: Floats): void {
    const taps = tapsOf(mode);
    roundToShorts(samples.from(-taps), taps + mode.frameSize, input);
    lowPass(mode, output, fineCount(mode));
    this.highPass(output, fineCount(mode));
  }

  private highPass(x: Floats, count: i32): void {
    let inputs = this.lastInputs;
    let outputs = this.lastOutputs;
    for (let n = 0; n < count; n += 4) {
      const current = x.vec(n);
      outputs = twoPoles(mul(splat(f32(B / 32768)), secondDifference(inputs, current)), outputs, A1, A2);
      x.setVec(n, outputs);
      inputs = current;
    }
    this.lastInputs = inputs;
    // In silence the tail would decay into denormals.
    const audible = v128.any_true(f32x4.gt(f32x4.abs(outputs), splat(1e-4)));
    this.lastOutputs = audible ? outputs : zeros();
  }
}
