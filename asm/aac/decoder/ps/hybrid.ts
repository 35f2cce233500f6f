// The hybrid filter bank, which splits the lowest QMF bands further and joins them again (ISO/IEC 14496-3, 8.6.4.3
// and 8.6.4.7).

import { Quad } from '../../../dsp/butterflies';
import { add, mul, mulAdd, mulSub, sub, sumEach, sumLanes } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { MAX_SLOTS, matrix, ROW_BYTES, Subbands } from '../sbr/matrix';
import { Column, columnAt, hybridColumns, sourceOf } from './columns';
import { HYBRID_REACH, Stereo } from './state';

/** The hybrid subbands of the mono signal, which become those of the left channel. */
export const hybridLeft = changetype<Subbands>(memory.data(MAX_SLOTS * ROW_BYTES, 16));
export const hybridRight = hybridLeft.higher(32);

const line = changetype<Quad>(memory.data((MAX_SLOTS + 2 * HYBRID_REACH) * 32, 16));

function filterColumn(column: Column, source: Subbands, slots: i32, target: Subbands): void {
  for (let n = 0; n < slots + 2 * HYBRID_REACH; n++) {
    const x = source.later(n - HYBRID_REACH);
    line.at(n).put(i8x16.swizzle(x.re, column.sourceLanes), i8x16.swizzle(x.im, column.sourceLanes));
  }
  const middle = column.taps.at(HYBRID_REACH).re;
  for (let n = 0; n < slots; n++) {
    const x = line.at(n + HYBRID_REACH);
    target.later(n).put(mul(middle, x.re), mul(middle, x.im));
  }
  // Each pass adds two taps from either side.
  for (let tap = 0; tap < HYBRID_REACH; tap += 2) {
    const outerRe = column.taps.at(tap).re;
    const outerIm = column.taps.at(tap).im;
    const innerRe = column.taps.at(tap + 1).re;
    const innerIm = column.taps.at(tap + 1).im;
    let early = line.at(tap);
    let late = line.at(2 * HYBRID_REACH - 1 - tap);
    for (
      let y = target, left = slots;
      left > 0;
      left--, y = y.later(1), early = early.at(1), late = late.at(1)
    ) {
      const a = early;
      const b = late.at(1);
      const c = early.at(1);
      const d = late;
      const re = mulSub(mulAdd(y.re, outerRe, add(a.re, b.re)), outerIm, sub(a.im, b.im));
      const im = mulAdd(mulAdd(y.im, outerRe, add(a.im, b.im)), outerIm, sub(a.re, b.re));
      y.put(
        mulSub(mulAdd(re, innerRe, add(c.re, d.re)), innerIm, sub(c.im, d.im)),
        mulAdd(mulAdd(im, innerRe, add(c.im, d.im)), innerIm, sub(c.re, d.re)),
      );
    }
  }
}

/** Fills `hybridLeft` from `matrix`. The filters need no delay, as the low band is known six slots ahead. */
export function splitLowBands(stereo: Stereo, slots: i32, hasManyBands: bool): void {
  for (let i = 0; i < 2 * HYBRID_REACH; i++) {
    const past = stereo.pastLowBands.at(i);
    const before = matrix.later((i >> 1) - HYBRID_REACH).higher(4 * (i & 1));
    before.put(past.re, past.im);
    past.put(before.later(slots).re, before.later(slots).im);
  }
  for (let i = 0; i < hybridColumns(hasManyBands); i++) {
    const source = matrix.higher(sourceOf(hasManyBands, i));
    filterColumn(columnAt(hasManyBands, i), source, slots, hybridLeft.higher(4 * i));
  }
}

function joinFew(x: Floats, bands: Floats): void {
  bands[0] = x[0] + x[1] + (x[2] + x[3]) + (x[4] + x[5]);
  bands[1] = x[6] + x[7];
  bands[2] = x[8] + x[9];
}

function joinMany(x: Floats, bands: Floats): void {
  bands.setVec(
    0,
    sumEach(add(add(x.vec(0), x.vec(4)), x.vec(8)), add(x.vec(12), x.vec(16)), x.vec(20), x.vec(24)),
  );
  bands[4] = sumLanes(x.vec(28));
}

/** Sets the lowest bands of `rows` to the sums of their hybrid subbands. */
export function joinLowBands(hybrid: Subbands, slots: i32, hasManyBands: bool, rows: Subbands): void {
  for (; slots > 0; slots--, hybrid = hybrid.later(1), rows = rows.later(1)) {
    if (hasManyBands) {
      joinMany(hybrid.reals, rows.reals);
      joinMany(hybrid.imaginaries, rows.imaginaries);
    } else {
      joinFew(hybrid.reals, rows.reals);
      joinFew(hybrid.imaginaries, rows.imaginaries);
    }
  }
}
