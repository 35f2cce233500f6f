// For the usual ratios, whose filters repeat after a short period: conversion as a product of matrices.
//
// Eight outputs in a row are the lanes of two vectors, and each input in their reach is multiplied by its
// eight weights. Four such groups that are whole periods apart share the weights, so there are more sums
// than loads. A lane adds its terms in order of time, so no result depends on how the work is cut up.

import { Floats } from '../../memory/views';
import { mulAdd, zeros } from '../simd';
import { lowpass, narrowing, tapsFor } from './lowpass';

/** In outputs. A short one is repeated until it fills its groups. */
function periodOf(phases: i32): i32 {
  return phases > 32 ? phases : (8 * phases) >> min(ctz(phases), 3);
}

/** The first input of output `n`. */
function startOf(n: i32, step: i32, phases: i32): i32 {
  return i32((i64(n) * step) / phases);
}

/** The inputs in a group's reach. */
function reachOf(step: i32, phases: i32): i32 {
  return tapsFor(step, phases) + startOf(7, step, phases) + 1;
}

export function periodicSize(step: i32, phases: i32): i32 {
  return ((periodOf(phases) + 7) & ~7) * reachOf(step, phases);
}

export function fillPeriodic(table: Floats, step: i32, phases: i32): void {
  const reach = reachOf(step, phases);
  const middle = tapsFor(step, phases) / 2 - 1;
  for (let n = 0; n < ((periodOf(phases) + 7) & ~7); n++) {
    const lane = table.from((n & ~7) * reach + (n & 7));
    const first = i64(startOf(n & ~7, step, phases) - middle) * phases - i64(n) * step;
    for (let j = 0; j < reach; j++)
      lane[8 * j] = lowpass(f64(first + i64(j) * phases) / f64(phases), narrowing(step, phases));
  }
}

function oneGroup(x: Floats, h: Floats, reach: i32, y: Floats): void {
  let low = zeros();
  let high = zeros();
  for (const end = x.from(reach).address; x.address < end; x = x.from(1), h = h.from(8)) {
    low = mulAdd(low, x.splat(0), h.vec(0));
    high = mulAdd(high, x.splat(0), h.vec(4));
  }
  y.setVec(0, low);
  y.setVec(4, high);
}

/** The groups are `inputs` apart in `x`, and `outputs` apart in `y`. */
function fourGroups(x: Floats, inputs: i32, h: Floats, reach: i32, y: Floats, outputs: i32): void {
  let low0 = zeros();
  let low1 = zeros();
  let low2 = zeros();
  let low3 = zeros();
  let high0 = zeros();
  let high1 = zeros();
  let high2 = zeros();
  let high3 = zeros();
  for (const end = x.from(reach).address; x.address < end; x = x.from(1), h = h.from(8)) {
    const low = h.vec(0);
    const high = h.vec(4);
    const x0 = x.splat(0);
    low0 = mulAdd(low0, x0, low);
    high0 = mulAdd(high0, x0, high);
    const x1 = x.splat(inputs);
    low1 = mulAdd(low1, x1, low);
    high1 = mulAdd(high1, x1, high);
    const x2 = x.splat(2 * inputs);
    low2 = mulAdd(low2, x2, low);
    high2 = mulAdd(high2, x2, high);
    const x3 = x.splat(3 * inputs);
    low3 = mulAdd(low3, x3, low);
    high3 = mulAdd(high3, x3, high);
  }
  y.setVec(0, low0);
  y.setVec(4, high0);
  y.setVec(outputs, low1);
  y.setVec(outputs + 4, high1);
  y.setVec(2 * outputs, low2);
  y.setVec(2 * outputs + 4, high2);
  y.setVec(3 * outputs, low3);
  y.setVec(3 * outputs + 4, high3);
}

export function runPeriodic(
  table: Floats,
  step: i32,
  phases: i32,
  input: Floats,
  index: i32,
  output: Floats,
  count: i32,
): void {
  const period = periodOf(phases);
  const inputs = startOf(period, step, phases);
  const reach = reachOf(step, phases);
  // From here on, positions count from the start of the first output's period.
  const first = index % period;
  const end = first + count;
  input = input.from(-startOf(first, step, phases));
  output = output.from(-first);
  for (let group = 0; group < period; group += 8) {
    const weights = table.from(group * reach);
    let n = group + 8 > first ? group : group + period;
    for (; n + 3 * period < end; n += 4 * period)
      fourGroups(input.from(startOf(n, step, phases)), inputs, weights, reach, output.from(n), period);
    for (; n < end; n += period)
      oneGroup(input.from(startOf(n, step, phases)), weights, reach, output.from(n));
  }
}
