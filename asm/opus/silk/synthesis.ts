// SILK's decoder from pulses to samples (RFC 6716, sections 4.2.7.8.6 to 4.2.7.9), bit for bit.

import { oneAhead, zeros } from '../../dsp/simd';
import { Ints, Shorts } from '../../memory/views';
import { centred, rescaleBefore, roundedLanes, scaledLanes, setTaps, TAP_BYTES, Tap } from './fixed';
import {
  LEVEL_PULL,
  MAX_ORDER,
  MAX_SUBFRAME,
  nextSeed,
  PITCH_TAPS,
  pitchMemory,
  rewhiten,
  Subframe,
  UNIT_GAIN,
} from './subframe';

const pitchTaps = changetype<Tap>(memory.data(PITCH_TAPS * TAP_BYTES, 16));
const lateTaps = changetype<Tap>(memory.data(3 * TAP_BYTES, 16));
const residual = changetype<Ints>(memory.data(4 * MAX_SUBFRAME, 16));
const signal = changetype<Ints>(memory.data(4 * (MAX_ORDER + MAX_SUBFRAME), 16)).from(MAX_ORDER);

/** The pulses in Q14, with their offset and pseudo-random signs. */
export function excite(pulses: Shorts, count: i32, seed: i32, offset: i32, excitation: Ints): void {
  for (let i = 0; i < count; i++) {
    const pulse = i32(pulses[i]);
    const level = ((pulse << 10) - LEVEL_PULL * (i32(pulse > 0) + (pulse >> 31)) + offset) << 4;
    seed = nextSeed(seed);
    excitation[i] = (level ^ (seed >> 31)) - (seed >> 31);
    seed += pulse;
  }
}

/** The shortest lag is 16, so four outputs never depend on each other. */
function addPitch(subframe: Subframe, excitation: Ints, memory: Ints): void {
  setTaps(pitchTaps, subframe.pitchTaps, PITCH_TAPS);
  const past = memory.from(PITCH_TAPS / 2 - subframe.lag);
  for (let i = 0, count = subframe.length; i < count; i += 4) {
    let prediction = i32x4.splat(2);
    for (let k = 0; k < PITCH_TAPS; k++)
      prediction = i32x4.add(prediction, pitchTaps.at(k).times(centred(past.vec(i - k))));
    const sum = i32x4.add(excitation.vec(i), i32x4.shl(prediction, 1));
    residual.setVec(i, sum);
    memory.setVec(i, i32x4.shl(sum, 1));
  }
}

/**
 * The short-term filter. Its first four taps are scalar, to keep the wait for the last output short. The
 * others are transposed: each older sample is added to the sums of the next twelve outputs at once.
 */
function filter(subframe: Subframe, input: Ints): void {
  const a = subframe.predictor;
  for (let i = 0; i < 3; i++) {
    const inside = i32x4.gt_s(i32x4.splat(subframe.order - 4 - 4 * i), i32x4(0, 1, 2, 3));
    lateTaps.at(i).setLanes(v128.and(v128.load16x4_s(a.from(4 + 4 * i).address), inside));
  }
  const a1 = i64(a[0]);
  const a2 = i64(a[1]);
  const a3 = i64(a[2]);
  const a4 = i64(a[3]);
  const rounding = i32x4.splat(subframe.order >> 1);
  let near = zeros();
  let middle = zeros();
  let far = zeros();
  let y1 = i64(signal[-1]);
  for (let n = -11, count = subframe.length; n < count; n++) {
    const old = centred(signal.splat(n - 5));
    near = i32x4.add(oneAhead(near, middle), lateTaps.times(old));
    middle = i32x4.add(oneAhead(middle, far), lateTaps.at(1).times(old));
    far = i32x4.add(oneAhead(far, zeros()), lateTaps.at(2).times(old));
    if (n < 0) continue;
    const at = signal.from(n);
    const older =
      i32((i64(at[-2]) * a2) >> 16) + i32((i64(at[-3]) * a3) >> 16) + i32((i64(at[-4]) * a4) >> 16);
    const prediction = i32x4.extract_lane(i32x4.add(near, rounding), 0) + older + i32((y1 * a1) >> 16);
    y1 = i64(input[n]) + (i64(prediction) << 4);
    if (u32(prediction + (1 << 27)) >= 1 << 28 || y1 !== i64(i32(y1))) {
      const limited = i64(min(max(prediction, -(1 << 27)), (1 << 27) - 1)) << 4;
      y1 = min<i64>(max<i64>(i64(input[n]) + limited, i32.MIN_VALUE), i32.MAX_VALUE);
    }
    at[0] = i32(y1);
  }
}

/** Decodes the subframe at `start`. `history` is the short-term filter's, and `past` ends the output so far. */
export function synthesize(
  subframe: Subframe,
  start: i32,
  excitation: Ints,
  history: Ints,
  past: Shorts,
  output: Shorts,
): void {
  const count = subframe.length;
  const memory = pitchMemory.from(start);
  for (let i = 0; i < MAX_ORDER; i += 4)
    signal.setVec(i - MAX_ORDER, scaledLanes(history.vec(i), i32x4.splat(subframe.rescale)));
  if (subframe.voiced) {
    if (subframe.rewhitens) rewhiten(subframe, past, memory);
    else if (subframe.rescale !== UNIT_GAIN)
      rescaleBefore(memory, subframe.lag + PITCH_TAPS / 2, subframe.rescale);
    addPitch(subframe, excitation, memory);
  }
  filter(subframe, subframe.voiced ? residual : excitation);
  const gain = i32x4.splat(subframe.gain >> 6);
  for (let i = 0; i < count; i += 4) {
    const samples = roundedLanes(scaledLanes(signal.vec(i), gain), 8);
    v128.store64_lane(output.from(i).address, i16x8.narrow_i32x4_s(samples, samples), 0);
  }
  for (let i = 0; i < MAX_ORDER; i += 4) history.setVec(i, signal.vec(count - MAX_ORDER + i));
}
