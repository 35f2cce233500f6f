// Temporal noise shaping: the lattice filters. The second filter starts from the state of the first.

import { mulAdd, oneBack, splat, zeros } from '../dsp/simd';
import { Floats } from '../memory/views';
import { Frame, TnsFilter } from './frame';
import { Mode, SPECTRUM_BYTES } from './mode';
import { MAX_TNS_ORDER, reflectionOf, tnsEdge, tnsFilterCount } from './tns-layout';

/** The last backward error that entered each stage. */
const state = changetype<Floats>(memory.data(MAX_TNS_ORDER * 4, 16));
const backward = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));

function clearState(): void {
  state.setVec(0, zeros());
  state.setVec(4, zeros());
}

/** The analysis lattice has no feedback, so it runs a stage at a time over all lines. */
function whiten(filter: TnsFilter, lines: Floats, count: i32): void {
  const after = lines.vec(count);
  let source = lines;
  for (let stage = 0; stage < filter.order; stage++) {
    const reflection = splat(reflectionOf(filter.indices[stage]));
    let previous = state.splat(stage);
    state[stage] = source[count - 1];
    for (let i = 0; i < count; i += 4) {
      const current = source.vec(i);
      const delayed = oneBack(previous, current);
      const forward = lines.vec(i);
      lines.setVec(i, mulAdd(forward, reflection, delayed));
      backward.setVec(i, mulAdd(delayed, reflection, forward));
      previous = current;
    }
    source = backward;
  }
  lines.setVec(count, after);
}

function reflectionAt(filter: TnsFilter, stage: i32): f32 {
  return stage < filter.order ? reflectionOf(filter.indices[stage]) : 0;
}

/** The synthesis lattice, with all its state in registers. */
function colour(filter: TnsFilter, lines: Floats, count: i32): void {
  const k0 = reflectionAt(filter, 0);
  const k1 = reflectionAt(filter, 1);
  const k2 = reflectionAt(filter, 2);
  const k3 = reflectionAt(filter, 3);
  const k4 = reflectionAt(filter, 4);
  const k5 = reflectionAt(filter, 5);
  const k6 = reflectionAt(filter, 6);
  const k7 = reflectionAt(filter, 7);
  let s0 = state[0];
  let s1 = state[1];
  let s2 = state[2];
  let s3 = state[3];
  let s4 = state[4];
  let s5 = state[5];
  let s6 = state[6];
  let s7 = state[7];
  for (let i = 0; i < count; i++) {
    let x = lines[i] - k7 * s7 - k6 * s6;
    s7 = s6 + k6 * x;
    x -= k5 * s5;
    s6 = s5 + k5 * x;
    x -= k4 * s4;
    s5 = s4 + k4 * x;
    x -= k3 * s3;
    s4 = s3 + k3 * x;
    x -= k2 * s2;
    s3 = s2 + k2 * x;
    x -= k1 * s1;
    s2 = s1 + k1 * x;
    x -= k0 * s0;
    s1 = s0 + k0 * x;
    s0 = x;
    lines[i] = x;
  }
  state.setVec(0, f32x4(s0, s1, s2, s3));
  state.setVec(4, f32x4(s4, s5, s6, s7));
  for (let stage = filter.order; stage < MAX_TNS_ORDER; stage++) state[stage] = 0;
}

export function applyTns(mode: Mode, frame: Frame, spectrum: Floats): void {
  clearState();
  for (let index = 0; index < tnsFilterCount(mode, frame.bandwidth); index++) {
    const first = tnsEdge(mode, frame.bandwidth, index);
    const count = tnsEdge(mode, frame.bandwidth, index + 1) - first;
    if (frame.tns(index).order !== 0) whiten(frame.tns(index), spectrum.from(first), count);
  }
}

export function undoTns(mode: Mode, frame: Frame, spectrum: Floats): void {
  clearState();
  for (let index = 0; index < tnsFilterCount(mode, frame.bandwidth); index++) {
    const first = tnsEdge(mode, frame.bandwidth, index);
    const count = tnsEdge(mode, frame.bandwidth, index + 1) - first;
    if (frame.tns(index).order !== 0) colour(frame.tns(index), spectrum.from(first), count);
  }
}
