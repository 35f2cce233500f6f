// The decoder of MPEG audio, layers I to III. A frame needs 16 spare bytes after its end.

import { add, mul, splat, zeros } from '../../dsp/simd';
import { peakOf } from '../../dsp/vector';
import { reader } from '../../entropy/msb-reader';
import { Bytes, Floats } from '../../memory/views';
import { prepareAliasReduction } from '../aliases';
import { SUBBANDS } from '../bands';
import { header } from '../header';
import { prepareCodeTables } from './code-tables';
import { concealSubbands } from './concealment';
import { prepareHuffman } from './huffman';
import { prepareImdct } from './imdct';
import { decodeLayer3 } from './layer3';
import { decodeLayer12, prepareLayer12 } from './layer12';
import { prepareSideInfo } from './side-info';
import { Outcome, STATE_BYTES, State } from './state';
import { prepareSynthesis, synthesize } from './synthesis';

export { readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';

/**
 * A frame with a peak beyond this, 18 dB above full scale, is taken for damaged. Loud music stays below 2, and one of
 * the standard's conformance streams comes close to 8.
 */
const HIGHEST_PEAK: f32 = 8;

prepareLayer12();
prepareCodeTables();
prepareHuffman();
prepareSideInfo();
prepareAliasReduction(1);
prepareImdct();
prepareSynthesis();

export function stateBytes(): i32 {
  return STATE_BYTES;
}

/** Starts a stream whose output has 1 or 2 channels. */
export function reset(state: State, channels: i32): void {
  memory.fill(changetype<usize>(state), 0, STATE_BYTES);
  state.channels = channels;
}

/** To be called where frames are missing, since the next one must not take its main data from those before. */
export function forgetReservoir(state: State): void {
  state.reservoir.forget();
}

/** Takes note of a good frame, and mixes its subbands down if the output is mono. */
function accept(state: State): void {
  // When stereo returns, the right channel starts from silence, as in the standard's conformance streams.
  if (state.isStereo && header.channels === 1) state.silence(1);
  state.isStereo = header.channels === 2;
  state.lostSlots = 0;
  if (!state.isStereo || state.channels === 2) return;
  const left = state.subbands(0);
  const right = state.subbands(1);
  for (let i = 0; i < SUBBANDS * state.slots; i += 4) {
    left.setVec(i, mul(add(left.vec(i), right.vec(i)), splat(0.5)));
  }
}

/** Whether a magnitude is 2 or more, which the highest bit of its exponent tells. `count` is a multiple of 32. */
function reachesTwo(samples: Floats, count: i32): bool {
  let bits = zeros();
  for (const end = samples.from(count); samples !== end; samples = samples.from(32)) {
    const low = v128.or(v128.or(samples.vec(0), samples.vec(4)), v128.or(samples.vec(8), samples.vec(12)));
    const high = v128.or(
      v128.or(samples.vec(16), samples.vec(20)),
      v128.or(samples.vec(24), samples.vec(28)),
    );
    bits = v128.or(bits, v128.or(low, high));
  }
  return i32x4.bitmask(i32x4.shl(bits, 1)) !== 0;
}

/** Turns the subbands into audio. Returns false, and gives silence, if that is too loud to be true. */
function render(state: State, output: Floats, step: i32): bool {
  const count = SUBBANDS * state.slots;
  let isTrue = true;
  for (let channel = 0; channel < state.channels; channel++) {
    const target = output.from(channel * step);
    if (channel === 1 && !state.isStereo) target.copy(output, count);
    else synthesize(state.synthesis(channel), state.subbands(channel), state.slots, target);
    if (reachesTwo(target, count) && peakOf(target, count) > HIGHEST_PEAK) isTrue = false;
  }
  if (isTrue) return true;
  for (let channel = 0; channel < 2; channel++) state.silence(channel);
  for (let channel = 0; channel < state.channels; channel++) output.from(channel * step).clear(count);
  return false;
}

/** Makes up a lost frame of 384, 576 or 1152 `samples`. The channels of `output` are `step` floats apart. */
export function conceal(state: State, samples: i32, output: Floats, step: i32): void {
  state.reservoir.forget();
  state.slots = samples / SUBBANDS;
  concealSubbands(state);
  render(state, output, step);
}

/** Decodes a frame whose header is valid, or conceals it. The channels of `output` are `step` floats apart. */
export function decode(state: State, frame: Bytes, length: i32, output: Floats, step: i32): Outcome {
  header.read(frame);
  reader.bytes = frame;
  reader.position = 8 * header.bodyStart;
  reader.end = 8 * length;
  state.slots = header.slots;
  const outcome = header.layer === 3 ? decodeLayer3(state, frame, length) : decodeLayer12(state, frame);
  if (outcome === Outcome.Decoded) accept(state);
  else concealSubbands(state);
  return render(state, output, step) ? outcome : Outcome.Damaged;
}
