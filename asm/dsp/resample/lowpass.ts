// The filter of sample-rate conversion: a Kaiser-windowed sinc, flat to 90 % of the lower Nyquist frequency,
// and 108 dB down from that frequency on. Each output lies `step / phases` input samples after the last, a
// fraction in lowest terms.

import { sinTurns } from '../math';

/** The filter's length in samples of the lower rate. */
const SPAN = 144;
const CUTOFF: f64 = 0.95;
const KAISER_BETA: f64 = 11.1;

function besselI0(x: f64): f64 {
  const quarterSquare = (x * x) / 4;
  let sum: f64 = 1;
  for (let k = 22; k > 0; k--) sum = 1 + sum * (quarterSquare / f64(k * k));
  return sum;
}

const peak = besselI0(KAISER_BETA);

/** The lower rate as a share of the input's. */
export function narrowing(step: i32, phases: i32): f64 {
  return min<f64>(f64(phases) / f64(step), 1);
}

/** The inputs that an output depends on, a multiple of 16. It lies just after input `taps / 2 - 1` of them. */
export function tapsFor(step: i32, phases: i32): i32 {
  return (i32(ceil(f64(SPAN) / narrowing(step, phases))) + 15) & ~15;
}

/** The weight of an input that is `t` input samples from the output. */
export function lowpass(t: f64, narrowing: f64): f32 {
  const distance = (t * narrowing) / f64(SPAN / 2);
  if (abs(distance) >= 1) return 0;
  const cutoff = CUTOFF * narrowing;
  const sinc = t === 0 ? cutoff : sinTurns((cutoff * t) / 2) / (3.141592653589793 * t);
  return f32((sinc * besselI0(KAISER_BETA * sqrt(1 - distance * distance))) / peak);
}
