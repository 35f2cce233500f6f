// SILK's noise-shaping quantiser with delayed decision, over a frame. It gives libopus's pulses exactly.

import { firstLanes, zeros } from '../../dsp/simd';
import { Ints, Shorts, View } from '../../memory/views';
import { centred, rescaleBefore, scaled, scaledLanes } from './fixed';
import { Shaping, setFilters } from './noise-shaping';
import { MAX_DELAY, MAX_SHAPING_ORDER, Paths, PENALTY, paths, Step, shuffleOf, stepAt } from './paths';
import { quantizeSample } from './quantizer-step';
import { MAX_ORDER, PITCH_TAPS, pitchMemory, rewhiten, Subframe, UNIT_GAIN } from './subframe';

/** Mirrors `quantizer` of native/opus/silk.h. Arrays of samples point at the start of the frame. */
@unmanaged
export class Quantizer {
  input: Shorts;
  pulses: View<i8>;
  output: Shorts;
  /** The harmonic shaping's memory, of which `memoryLength` samples lie before the frame. */
  shapes: Ints;
  memoryLength: i32;
  /** The filters' states between frames: 16 outputs, oldest first, 24 all-passes, and the tilted and plain error. */
  outputs: Ints;
  allPasses: Ints;
  errors: Ints;
  pathCount: i32;
  delay: i32;
  seed: i32;
  /** The samples that are quantised, those that are decided, and the gain of the last subframe. */
  time: i32;
  decided: i32;
  lastGain: i32;
}

export function startQuantizer(frame: Quantizer): void {
  frame.time = frame.decided = 0;
  paths.active = firstLanes(frame.pathCount);
  paths.cost = zeros();
  paths.seed = paths.firstSeed = v128.and(
    i32x4.add(i32x4.splat(frame.seed), i32x4(0, 1, 2, 3)),
    i32x4.splat(3),
  );
  paths.tilted = frame.errors.splat(0);
  paths.error = frame.errors.splat(1);
  paths.shape = frame.shapes.splat(-1);
  paths.pending = shuffleOf(i32x4(0, 1, 2, 3));
  paths.output = frame.outputs.splat(MAX_ORDER - 1);
  for (let k = 1; k < MAX_ORDER; k++)
    paths.outputs.setVec(4 * k - 4, centred(frame.outputs.splat(MAX_ORDER - 1 - k)));
  for (let k = 0; k < MAX_SHAPING_ORDER; k++) paths.allPasses.setVec(4 * k, frame.allPasses.splat(k));
  for (let time = -MAX_DELAY; time < 0; time++) stepAt(time).seed = zeros();
}

/** Writes out the next undecided sample from a lane. The output is scaled by `gain`, then by 2^-`shift`. */
function decide(frame: Quantizer, lane: i32, gain: i32, shift: i32): void {
  const time = frame.decided++;
  const step = stepAt(time);
  const sample = ((scaled(step.lane(offsetof<Step>('output'), lane), gain) >> (shift - 1)) + 1) >> 1;
  frame.pulses[time] = i8((step.lane(offsetof<Step>('level'), lane) + 512) >> 10);
  frame.output[time] = i16(min(max(sample, -32768), 32767));
  frame.shapes[time] = step.lane(offsetof<Step>('shape'), lane);
  pitchMemory[time] = step.lane(offsetof<Step>('excitation'), lane);
}

/** Decides all that waits in favour of the cheapest path, which it returns. */
function settle(frame: Quantizer, gain: i32, shift: i32): i32 {
  const winner = paths.cheapest(paths.cost);
  while (frame.decided < frame.time)
    decide(frame, paths.ancestorOf(winner, frame.time - frame.decided), gain, shift);
  paths.cost = i32x4.add(
    paths.cost,
    v128.andnot(i32x4.splat(PENALTY), i32x4.eq(i32x4.splat(winner), i32x4(0, 1, 2, 3))),
  );
  return winner;
}

function rescaleStates(frame: Quantizer, subframe: Subframe): void {
  const gain = i32x4.splat(subframe.rescale);
  rescaleBefore(frame.shapes.from(frame.time), frame.memoryLength, subframe.rescale);
  if (subframe.voiced && !subframe.rewhitens) {
    rescaleBefore(
      pitchMemory.from(frame.decided),
      subframe.lag + PITCH_TAPS / 2 - frame.delay,
      subframe.rescale,
    );
  }
  paths.error = scaledLanes(paths.error, gain);
  paths.tilted = scaledLanes(paths.tilted, gain);
  paths.shape = scaledLanes(paths.shape, gain);
  paths.output = scaledLanes(paths.output, gain);
  for (let i = 0; i < 4 * MAX_ORDER; i += 4)
    paths.outputs.setVec(i, centred(scaledLanes(centred(paths.outputs.vec(i)), gain)));
  rescaleBefore(paths.allPasses.from(4 * MAX_SHAPING_ORDER), 4 * MAX_SHAPING_ORDER, subframe.rescale);
  for (let time = frame.decided; time < frame.time; time++) {
    const step = stepAt(time);
    step.excitation = scaledLanes(step.excitation, gain);
    step.shape = scaledLanes(step.shape, gain);
  }
}

function predictPitch(subframe: Subframe, time: i32): i32 {
  const past = pitchMemory.from(time - subframe.lag + PITCH_TAPS / 2);
  let sum = 2;
  for (let k = 0; k < PITCH_TAPS; k++) sum += scaled(past[-k], subframe.pitchTaps[k]);
  return sum << 1;
}

function shapeHarmonics(past: Ints, gain: i32): i32 {
  const sides = i32(min<i64>(max<i64>(i64(past[-1]) + i64(past[1]), i32.MIN_VALUE), i32.MAX_VALUE));
  return (scaled(sides, gain >> 2) + scaled(past[0], gain >> 1)) << 2;
}

export function quantizeSubframe(frame: Quantizer, subframe: Subframe, shaping: Shaping): void {
  const start = frame.time;
  if (subframe.rewhitens) {
    // Whitening needs the output up to here.
    if (start > 0) settle(frame, frame.lastGain, 14);
    rewhiten(subframe, frame.output.from(start), pitchMemory.from(start));
  }
  if (subframe.rescale !== UNIT_GAIN) rescaleStates(frame, subframe);
  setFilters(subframe, shaping);

  const delay = frame.delay;
  const end = start + subframe.length;
  for (let time = start; time < end; time++) {
    const pitch = subframe.voiced ? predictPitch(subframe, time) : 0;
    const harmonic =
      subframe.lag > 0
        ? pitch - shapeHarmonics(frame.shapes.from(time - subframe.lag), shaping.harmonicGain)
        : 0;
    const lane = quantizeSample(
      subframe,
      shaping,
      time,
      delay,
      scaled(frame.input[time], shaping.inputGain),
      pitch,
      harmonic,
    );
    if (time - delay === frame.decided)
      decide(frame, lane, (frame.decided < start ? frame.lastGain : subframe.gain) >> 6, 8);
  }
  frame.time = end;
  frame.lastGain = subframe.gain;
}

/** Keeps the cheapest path's states for the next frame, and returns the seed that it started from. */
export function finishQuantizer(frame: Quantizer): i32 {
  const winner = settle(frame, frame.lastGain >> 6, 8);
  const fields = changetype<Ints>(paths).from(winner);
  const before = (fields[i32(offsetof<Paths>('pending') >> 2)] >> 2) & 3;
  frame.outputs[MAX_ORDER - 1] = fields[i32(offsetof<Paths>('output') >> 2)];
  for (let k = 1; k < MAX_ORDER; k++)
    frame.outputs[MAX_ORDER - 1 - k] = paths.outputs[4 * k - 4 + before] ^ 0x8000;
  for (let k = 0; k < MAX_SHAPING_ORDER; k++) frame.allPasses[k] = paths.allPasses[4 * k + before];
  frame.errors[0] = fields[i32(offsetof<Paths>('tilted') >> 2)];
  frame.errors[1] = fields[i32(offsetof<Paths>('error') >> 2)];
  return fields[i32(offsetof<Paths>('firstSeed') >> 2)];
}
