// Sample-rate conversion by a bank of Kaiser-windowed sinc filters, one for each position between two
// input samples. Where the ratio has too many positions, the two nearest filters are interpolated.
//
// The filter is flat to 90 % of the lower Nyquist frequency, and 108 dB down from that frequency on.

import { Floats, sizeWith, trailing } from '../memory/views';
import { sinTurns } from './math';
import { add, mulAdd, sumLanes, zeros } from './simd';

/** The filter's length in samples of the lower rate. */
const SPAN = 144;
const CUTOFF: f64 = 0.95;
const KAISER_BETA: f64 = 11.1;
/** Positions for each sample of the lower rate, at which interpolation errs by less than -115 dB. */
const POSITIONS = 768;

function besselI0(x: f64): f64 {
  const quarterSquare = (x * x) / 4;
  let sum: f64 = 1;
  for (let k = 22; k > 0; k--) sum = 1 + sum * (quarterSquare / f64(k * k));
  return sum;
}

/** The lower rate as a share of the input's. */
function narrowing(step: i32, phases: i32): f64 {
  return min<f64>(f64(phases) / f64(step), 1);
}

function tapsFor(step: i32, phases: i32): i32 {
  return (i32(ceil(f64(SPAN) / narrowing(step, phases))) + 15) & ~15;
}

function rowsFor(step: i32, phases: i32): i32 {
  return min(phases, i32(ceil(narrowing(step, phases) * POSITIONS)));
}

/** `taps` is a multiple of 16. */
function convolve(x: Floats, h: Floats, taps: i32): f32 {
  let sum0 = zeros();
  let sum1 = zeros();
  let sum2 = zeros();
  let sum3 = zeros();
  for (const end = h.from(taps).address; h.address < end; h = h.from(16), x = x.from(16)) {
    sum0 = mulAdd(sum0, x.vec(0), h.vec(0));
    sum1 = mulAdd(sum1, x.vec(4), h.vec(4));
    sum2 = mulAdd(sum2, x.vec(8), h.vec(8));
    sum3 = mulAdd(sum3, x.vec(12), h.vec(12));
  }
  return sumLanes(add(add(sum0, sum1), add(sum2, sum3)));
}

/** Each output lies `step / phases` input samples after the last. The fraction is in lowest terms. */
@unmanaged
export class FilterBank {
  taps: i32;
  private step: i32;
  private phases: i32;
  private rows: i32;

  static bytes(step: i32, phases: i32): usize {
    return sizeWith<FilterBank>(tapsFor(step, phases) * (rowsFor(step, phases) + 1));
  }

  static init(memory: usize, step: i32, phases: i32): FilterBank {
    const bank = changetype<FilterBank>(memory);
    const taps = tapsFor(step, phases);
    const rows = rowsFor(step, phases);
    bank.taps = taps;
    bank.step = step;
    bank.phases = phases;
    bank.rows = rows;
    const cutoff = CUTOFF * narrowing(step, phases);
    const reach = f64(SPAN / 2) / narrowing(step, phases);
    const peak = besselI0(KAISER_BETA);
    // The bank read backwards is the bank again, so half of it is enough to compute.
    const table = trailing(bank);
    const last = taps * (rows + 1) - 1;
    for (let i = 0; i <= last / 2; i++) {
      const t = f64((i % taps) - taps / 2 + 1) - f64(i / taps) / f64(rows);
      const inside = 1 - (t / reach) * (t / reach);
      const sinc = t === 0 ? cutoff : sinTurns((cutoff * t) / 2) / (3.141592653589793 * t);
      table[i] = inside > 0 ? f32((sinc * besselI0(KAISER_BETA * sqrt(inside))) / peak) : 0;
      table[last - i] = table[i];
    }
    return bank;
  }

  /** The first output lies `phase / phases` after `input[taps / 2 - 1]`. */
  run(input: Floats, phase: i32, output: Floats, count: i32): void {
    const taps = this.taps;
    const phases = this.phases;
    const whole = this.step / phases;
    const fraction = this.step % phases;
    const rowsPerPhase = f64(this.rows) / f64(phases);
    for (let n = 0; n < count; n++) {
      if (this.rows === phases) output[n] = convolve(input, trailing(this).from(phase * taps), taps);
      else {
        const position = f64(phase) * rowsPerPhase;
        const row = trailing(this).from(i32(position) * taps);
        const before = convolve(input, row, taps);
        output[n] =
          before + f32(position - floor(position)) * (convolve(input, row.from(taps), taps) - before);
      }
      phase += fraction;
      const carry = i32(phase >= phases);
      phase -= phases & -carry;
      input = input.from(whole + carry);
    }
  }
}
