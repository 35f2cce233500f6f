// Sample-rate conversion by a table of filters.

import { Floats } from '../../memory/views';
import { fillInterpolated, interpolatedSize, rowsFor, runInterpolated } from './interpolated';
import { tapsFor } from './lowpass';
import { fillPeriodic, periodicSize, runPeriodic } from './periodic';

function isPeriodic(step: i32, phases: i32): bool {
  return phases <= rowsFor(step, phases);
}

export function filterBankBytes(step: i32, phases: i32): i32 {
  return 4 * (isPeriodic(step, phases) ? periodicSize(step, phases) : interpolatedSize(step, phases));
}

/** Returns the number of taps. */
export function initFilterBank(table: Floats, step: i32, phases: i32): i32 {
  if (isPeriodic(step, phases)) fillPeriodic(table, step, phases);
  else fillInterpolated(table, step, phases);
  return tapsFor(step, phases);
}

/**
 * Gives `count` outputs from number `index` on, whose taps start at `input`. The input needs a margin of
 * `taps / 16` finite numbers on each side, and the output room for 8 more on each.
 */
export function resample(
  table: Floats,
  step: i32,
  phases: i32,
  input: Floats,
  index: i32,
  output: Floats,
  count: i32,
): void {
  if (count === 0) return;
  if (isPeriodic(step, phases)) runPeriodic(table, step, phases, input, index, output, count);
  else runInterpolated(table, step, phases, input, index, output, count);
}
