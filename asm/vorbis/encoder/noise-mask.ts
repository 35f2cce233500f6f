// The noise floor of a spectrum in decibels: at each line, the straight line that best fits its neighbours, of
// which the loud ones count more. Running sums give each fit in constant time.

import {
  add,
  highHalves,
  larger,
  lowHalves,
  mul,
  mulAdd,
  mulSub,
  roundSmall,
  smaller,
  splat,
  sub,
  zeros,
  zipHigh,
  zipLow,
} from '../../dsp/simd';
import { gather } from '../../dsp/vector';
import { Floats, Ints } from '../../memory/views';
import { MAX_LINES } from './transforms';

/** A window may reach this far below line 0, where the spectrum is mirrored. */
const REACH = 128;

/** Up to each line: the sum of the weights w, and side by side those of wx, wxx, wy and wxy. */
const totals = changetype<Floats>(memory.data((REACH + MAX_LINES) * 4, 16)).from(REACH);
const moments = changetype<Floats>(memory.data((REACH + MAX_LINES) * 16, 16)).from(4 * REACH);
const broad = changetype<Floats>(memory.data(MAX_LINES * 4, 16));
const detail = changetype<Floats>(memory.data(MAX_LINES * 4, 16));

function accumulate(levels: Floats, offset: f32, lines: i32, reach: i32): void {
  let total: f32 = 0;
  let sums = zeros();
  let x = f32x4(0, 1, 2, 3);
  // Line 0 is shared with the mirror image.
  let share = f32x4(0.5, 1, 1, 1);
  for (let i = 0; i < lines; i += 4, x = add(x, splat(4)), share = splat(1)) {
    const y = larger(add(levels.vec(i), splat(offset)), splat(1));
    const w = mul(mul(y, y), share);
    const wx = mul(w, x);
    const wxx = mul(wx, x);
    const wy = mul(w, y);
    const wxy = mul(wx, y);
    const row = moments.from(4 * i);
    if (i === 0) sums = f32x4.replace_lane(sums, 0, f32x4.extract_lane(w, 0));
    sums = add(sums, lowHalves(zipLow(wx, wxx), zipLow(wy, wxy)));
    row.setVec(0, sums);
    sums = add(sums, highHalves(zipLow(wx, wxx), zipLow(wy, wxy)));
    row.setVec(4, sums);
    sums = add(sums, lowHalves(zipHigh(wx, wxx), zipHigh(wy, wxy)));
    row.setVec(8, sums);
    sums = add(sums, highHalves(zipHigh(wx, wxx), zipHigh(wy, wxy)));
    row.setVec(12, sums);
    totals[i] = total += f32x4.extract_lane(w, 0);
    totals[i + 1] = total += f32x4.extract_lane(w, 1);
    totals[i + 2] = total += f32x4.extract_lane(w, 2);
    totals[i + 3] = total += f32x4.extract_lane(w, 3);
  }
  for (let i = 1; i <= reach; i++) {
    totals[-i] = -totals[i];
    moments.setVec(-4 * i, mul(moments.vec(4 * i), f32x4(1, -1, -1, 1)));
  }
}

/** A window has the line before its first in the upper 16 bits, and its last line in the lower. */
function momentsIn(window: i32): v128 {
  return sub(moments.vec(4 * (window & 0xffff)), moments.vec(4 * (window >> 16)));
}

function totalIn(window: i32): f32 {
  return totals[window & 0xffff] - totals[window >> 16];
}

/** The fits of four windows, each at its line. */
function fit(a: i32, b: i32, c: i32, d: i32, x: v128): v128 {
  const n = f32x4(totalIn(a), totalIn(b), totalIn(c), totalIn(d));
  const first = momentsIn(a);
  const second = momentsIn(b);
  const third = momentsIn(c);
  const fourth = momentsIn(d);
  const sx = lowHalves(zipLow(first, second), zipLow(third, fourth));
  const sxx = highHalves(zipLow(first, second), zipLow(third, fourth));
  const sy = lowHalves(zipHigh(first, second), zipHigh(third, fourth));
  const sxy = highHalves(zipHigh(first, second), zipHigh(third, fourth));
  const height = mulAdd(mulSub(mul(sy, sxx), sx, sxy), x, mulSub(mul(n, sxy), sx, sy));
  return f32x4.div(height, mulSub(mul(n, sxx), sx, sx));
}

/** Lines whose window would pass the end get the last one that does not. */
export function limitWindows(windows: Ints, lines: i32): void {
  for (let i = 1; i < lines; i++) if ((windows[i] & 0xffff) >= lines) windows[i] = windows[i - 1];
}

export function evenWindows(windows: Ints, lines: i32, width: i32): void {
  for (let i = 0; i < lines; i++) windows[i] = ((i + width / 2 - width) << 16) + i + width / 2;
  limitWindows(windows, lines);
}

/**
 * A first fit gives the broad shape, and a second how peaky the rest is, by which `corrections` raise or lower
 * it. `narrow` windows, if there are any, give the second fit another try, and the lower counts.
 */
export function noiseMask(
  levels: Floats,
  lines: i32,
  windows: Ints,
  narrow: Ints | null,
  corrections: Floats,
  mask: Floats,
): void {
  const reach = -min(windows[0], narrow !== null ? narrow[0] : 0) >> 16;
  accumulate(levels, 140, lines, reach + 1);
  for (let i = 0, x = f32x4(0, 1, 2, 3); i < lines; i += 4, x = add(x, splat(4))) {
    const height = fit(windows[i], windows[i + 1], windows[i + 2], windows[i + 3], x);
    broad.setVec(i, sub(larger(zeros(), height), splat(140)));
    detail.setVec(i, sub(levels.vec(i), broad.vec(i)));
  }
  accumulate(detail, 0, lines, reach + 1);
  for (let i = 0, x = f32x4(0, 1, 2, 3); i < lines; i += 4, x = add(x, splat(4))) {
    let height = fit(windows[i], windows[i + 1], windows[i + 2], windows[i + 3], x);
    if (narrow !== null)
      height = smaller(height, fit(narrow[i], narrow[i + 1], narrow[i + 2], narrow[i + 3], x));
    const step = roundSmall(smaller(splat(39), larger(zeros(), height)));
    mask.setVec(i, add(broad.vec(i), gather(corrections, step)));
  }
}
