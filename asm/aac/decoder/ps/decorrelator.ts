// Makes a signal that sounds like the mono one but is not correlated with it (ISO/IEC 14496-3, 8.6.4.5.2).

import { Quad } from '../../../dsp/butterflies';
import { mul, mulAdd, mulSub, splat } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { MAX_SLOTS, Subbands } from '../sbr/matrix';
import { Column, LINKS, LONG_DELAY_BAND, SHORT_DELAY_BAND } from './columns';
import { DELAY_ROOM } from './state';

/** The delay before the all-pass links, and that of the first link. Each further link has one slot more. */
const FIRST_DELAY = 2;
const FIRST_LINK_DELAY = 3;
const FEEDBACKS = changetype<Floats>(
  memory.data<f32>([0.65143905753106, 0.56471812200776, 0.48954165955695]),
);
/** Echoes below this, far below hearing, are dropped before they become subnormal numbers. */
const FAINTEST: f32 = 1e-12;

const line = changetype<Quad>(memory.data((MAX_SLOTS + FIRST_LINK_DELAY + LINKS) * 32, 16));

function delay(source: Subbands, slots: i32, past: Quad, length: i32, target: Subbands): void {
  const last = source.later(slots - length);
  for (let n = 0; n < length; n++, target = target.later(1)) {
    target.put(past.at(n).re, past.at(n).im);
    past.at(n).put(last.later(n).re, last.later(n).im);
  }
  for (; source !== last; source = source.later(1), target = target.later(1))
    target.put(source.re, source.im);
}

function turn(x: Subbands, slots: i32, cos: v128, sin: v128): void {
  for (; slots > 0; slots--, x = x.later(1)) {
    x.put(mulSub(mul(x.re, cos), x.im, sin), mulAdd(mul(x.re, sin), x.im, cos));
  }
}

function audible(x: v128): v128 {
  return v128.and(x, f32x4.gt(f32x4.abs(x), splat(FAINTEST)));
}

/** An all-pass filter, in place, whose loop has a delay of `length` slots and a turn by `fraction`. */
function link(x: Subbands, slots: i32, past: Quad, length: i32, fraction: Quad, feedback: v128): void {
  const cos = fraction.re;
  const sin = fraction.im;
  for (let n = 0; n < length; n++) line.at(n).put(past.at(n).re, past.at(n).im);
  let old = line;
  for (; slots > 0; slots--, x = x.later(1), old = old.at(1)) {
    const inRe = x.re;
    const inIm = x.im;
    const re = mulSub(mulSub(mul(old.re, cos), old.im, sin), feedback, inRe);
    const im = mulSub(mulAdd(mul(old.re, sin), old.im, cos), feedback, inIm);
    old.at(length).put(mulAdd(inRe, feedback, re), mulAdd(inIm, feedback, im));
    x.put(re, im);
  }
  for (let n = 0; n < length; n++) past.at(n).put(audible(old.at(n).re), audible(old.at(n).im));
}

/** `band` is the QMF band of the column's first lane, and anything lower for a hybrid column. */
export function decorrelate(
  column: Column,
  band: i32,
  source: Subbands,
  slots: i32,
  past: Quad,
  target: Subbands,
): void {
  const isAllPass = band < LONG_DELAY_BAND;
  delay(source, slots, past, isAllPass ? FIRST_DELAY : band < SHORT_DELAY_BAND ? DELAY_ROOM : 1, target);
  if (!isAllPass) return;
  turn(target, slots, column.turns.re, column.turns.im);
  past = past.at(FIRST_DELAY);
  for (let i = 0; i < LINKS; i++) {
    const length = FIRST_LINK_DELAY + i;
    link(target, slots, past, length, column.turns.at(1 + i), mul(FEEDBACKS.splat(i), column.decay));
    past = past.at(length);
  }
}

/** Silences one lane of a column's `past`. */
export function clearLane(past: Quad, lane: i32): void {
  for (let i = 0; i < 2 * DELAY_ROOM; i++) changetype<Floats>(past)[4 * i + lane] = 0;
}
