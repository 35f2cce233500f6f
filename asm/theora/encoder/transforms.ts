// The transforms of the residual that `patch` leaves: the DCT, and a Hadamard transform to estimate its cost.

import { storeTurned } from '../../dsp/shorts';
import { Bytes, Shorts } from '../../memory/views';
import { COSINES } from '../idct';
import { meanRow, patch } from '../patch';
import { sumShorts } from './differences';

/** At 8 * column + row, and eight times those of an orthonormal DCT, which is twice the scale of the steps. */
export const coefficients = changetype<Shorts>(memory.data(128, 16));
const turned = changetype<Shorts>(memory.data(128, 16));

const factors = changetype<Shorts>(memory.data(8 * 16, 16));
for (let k = 0; k < 8; k++) factors.setVec(8 * k, i16x8.splat(i16((COSINES[k] + 1) >> 1)));

function times(x: v128, k: i32): v128 {
  return i16x8.q15mulr_sat_s(x, factors.vec(8 * k));
}

function residualAt(source: Bytes, near: Bytes, far: Bytes, offset: i32): v128 {
  return i16x8.sub(v128.load8x8_u(source.from(offset).address), meanRow(near, far, offset));
}

/** Puts the residual, doubled, where the coefficients go. */
function takeResidual(source: Bytes): void {
  const near = patch.near;
  const far = patch.far;
  const up = patch.up;
  for (let row = 0, at = 0; row < 64; row += 16, at += 2 * up) {
    coefficients.setVec(row, i16x8.shl(residualAt(source, near, far, at), 1));
    coefficients.setVec(row + 8, i16x8.shl(residualAt(source, near, far, at + up), 1));
  }
}

/** Transforms the columns of `x`. The first pass turns its result for the second. */
function dctPass(x: Shorts, turns: bool): void {
  const sum0 = i16x8.add(x.vec(0), x.vec(56));
  const sum1 = i16x8.add(x.vec(8), x.vec(48));
  const sum2 = i16x8.add(x.vec(16), x.vec(40));
  const sum3 = i16x8.add(x.vec(24), x.vec(32));
  const outer = i16x8.sub(sum0, sum3);
  const inner = i16x8.sub(sum1, sum2);
  const y0 = times(i16x8.add(i16x8.add(sum0, sum3), i16x8.add(sum1, sum2)), 4);
  const y4 = times(i16x8.sub(i16x8.add(sum0, sum3), i16x8.add(sum1, sum2)), 4);
  const y2 = i16x8.add(times(outer, 2), times(inner, 6));
  const y6 = i16x8.sub(times(outer, 6), times(inner, 2));
  const step0 = i16x8.sub(x.vec(0), x.vec(56));
  const step1 = i16x8.sub(x.vec(8), x.vec(48));
  const step2 = i16x8.sub(x.vec(16), x.vec(40));
  const step3 = i16x8.sub(x.vec(24), x.vec(32));
  const joint = times(i16x8.add(step1, step2), 4);
  const split = times(i16x8.sub(step1, step2), 4);
  const a = i16x8.add(step0, joint);
  const b = i16x8.add(step3, split);
  const c = i16x8.sub(step0, joint);
  const d = i16x8.sub(step3, split);
  const y1 = i16x8.add(times(a, 1), times(b, 7));
  const y7 = i16x8.sub(times(a, 7), times(b, 1));
  const y3 = i16x8.sub(times(c, 3), times(d, 5));
  const y5 = i16x8.add(times(c, 5), times(d, 3));
  if (turns) {
    storeTurned(turned, y0, y1, y2, y3, y4, y5, y6, y7);
    return;
  }
  coefficients.setVec(0, y0);
  coefficients.setVec(8, y1);
  coefficients.setVec(16, y2);
  coefficients.setVec(24, y3);
  coefficients.setVec(32, y4);
  coefficients.setVec(40, y5);
  coefficients.setVec(48, y6);
  coefficients.setVec(56, y7);
}

export function forwardDct(source: Bytes): void {
  takeResidual(source);
  dctPass(coefficients, true);
  dctPass(turned, false);
}

/** |a + b| + |a - b| is twice the larger magnitude, so the last stage needs no sums. */
function larger(a: v128, b: v128): v128 {
  return i16x8.max_u(i16x8.abs(a), i16x8.abs(b));
}

/** Two stages on rows 0 to 3 and on rows 4 to 7, and the sizes after the third. */
function lastStages(x: Shorts): v128 {
  const a = i16x8.add(x.vec(0), x.vec(8));
  const b = i16x8.sub(x.vec(0), x.vec(8));
  const c = i16x8.add(x.vec(16), x.vec(24));
  const d = i16x8.sub(x.vec(16), x.vec(24));
  const e = i16x8.add(x.vec(32), x.vec(40));
  const f = i16x8.sub(x.vec(32), x.vec(40));
  const g = i16x8.add(x.vec(48), x.vec(56));
  const h = i16x8.sub(x.vec(48), x.vec(56));
  return i16x8.add(
    i16x8.add(larger(i16x8.add(a, c), i16x8.add(e, g)), larger(i16x8.sub(a, c), i16x8.sub(e, g))),
    i16x8.add(larger(i16x8.add(b, d), i16x8.add(f, h)), larger(i16x8.sub(b, d), i16x8.sub(f, h))),
  );
}

/** Twice the sum of the magnitudes of an orthonormal Hadamard transform. Without `withMean`, the first is left out. */
export function transformedDistance(source: Bytes, withMean: bool): i32 {
  const near = patch.near;
  const far = patch.far;
  const up = patch.up;
  const r0 = residualAt(source, near, far, 0);
  const r1 = residualAt(source, near, far, up);
  const r2 = residualAt(source, near, far, 2 * up);
  const r3 = residualAt(source, near, far, 3 * up);
  const a = i16x8.add(i16x8.add(r0, r1), i16x8.add(r2, r3));
  const b = i16x8.sub(i16x8.add(r0, r1), i16x8.add(r2, r3));
  const c = i16x8.add(i16x8.sub(r0, r1), i16x8.sub(r2, r3));
  const d = i16x8.sub(i16x8.sub(r0, r1), i16x8.sub(r2, r3));
  const r4 = residualAt(source, near, far, 4 * up);
  const r5 = residualAt(source, near, far, 5 * up);
  const r6 = residualAt(source, near, far, 6 * up);
  const r7 = residualAt(source, near, far, 7 * up);
  const e = i16x8.add(i16x8.add(r4, r5), i16x8.add(r6, r7));
  const f = i16x8.sub(i16x8.add(r4, r5), i16x8.add(r6, r7));
  const g = i16x8.add(i16x8.sub(r4, r5), i16x8.sub(r6, r7));
  const h = i16x8.sub(i16x8.sub(r4, r5), i16x8.sub(r6, r7));
  const sums = i16x8.add(a, e);
  storeTurned(
    turned,
    sums,
    i16x8.sub(a, e),
    i16x8.add(b, f),
    i16x8.sub(b, f),
    i16x8.add(c, g),
    i16x8.sub(c, g),
    i16x8.add(d, h),
    i16x8.sub(d, h),
  );
  const all = sumShorts(lastStages(turned)) >> 1;
  return withMean ? all : all - (abs(i32(i16(sumShorts(sums)))) >> 2);
}
