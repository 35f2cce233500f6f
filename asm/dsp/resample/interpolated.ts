// For ratios with too many phases to store: each output is interpolated between the two nearest filters.

import { Floats } from '../../memory/views';
import { add, mulAdd, splat, sub, sumLanes, zeros } from '../simd';
import { lowpass, narrowing, tapsFor } from './lowpass';

/** Filters for each sample of the lower rate, at which interpolation errs by less than -115 dB. */
const POSITIONS = 768;

export function rowsFor(step: i32, phases: i32): i32 {
  return i32(ceil(narrowing(step, phases) * POSITIONS));
}

export function interpolatedSize(step: i32, phases: i32): i32 {
  return tapsFor(step, phases) * (rowsFor(step, phases) + 1);
}

export function fillInterpolated(table: Floats, step: i32, phases: i32): void {
  const taps = tapsFor(step, phases);
  const rows = rowsFor(step, phases);
  // The table read backwards is the table again, so half of it is enough to compute.
  const last = taps * (rows + 1) - 1;
  for (let i = 0; i <= last / 2; i++) {
    table[i] = lowpass(f64((i % taps) - taps / 2 + 1) - f64(i / taps) / f64(rows), narrowing(step, phases));
    table[last - i] = table[i];
  }
}

/** Between the filter `h` and the one after it. */
function convolve(x: Floats, h: Floats, taps: i32, share: f32): f32 {
  let before0 = zeros();
  let before1 = zeros();
  let after0 = zeros();
  let after1 = zeros();
  for (const end = h.from(taps).address; h.address < end; h = h.from(8), x = x.from(8)) {
    const x0 = x.vec(0);
    const x1 = x.vec(4);
    const next = h.from(taps);
    before0 = mulAdd(before0, x0, h.vec(0));
    before1 = mulAdd(before1, x1, h.vec(4));
    after0 = mulAdd(after0, x0, next.vec(0));
    after1 = mulAdd(after1, x1, next.vec(4));
  }
  const before = add(before0, before1);
  return sumLanes(mulAdd(before, splat(share), sub(add(after0, after1), before)));
}

export function runInterpolated(
  table: Floats,
  step: i32,
  phases: i32,
  input: Floats,
  index: i32,
  output: Floats,
  count: i32,
): void {
  const taps = tapsFor(step, phases);
  const whole = step / phases;
  const fraction = step % phases;
  const rowsPerPhase = f64(rowsFor(step, phases)) / f64(phases);
  let phase = i32((i64(index) * step) % phases);
  for (let n = 0; n < count; n++) {
    const position = f64(phase) * rowsPerPhase;
    output[n] = convolve(input, table.from(i32(position) * taps), taps, f32(position - floor(position)));
    phase += fraction;
    const carry = i32(phase >= phases);
    phase -= phases & -carry;
    input = input.from(whole + carry);
  }
}
