// From the samples of a frame to its blocks: their types, their lines, the noise that they hide, and the stereo coding.

import { exp2Lanes } from '../../dsp/math';
import { splat } from '../../dsp/simd';
import { copyVectors } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import { findAttacks } from '../../psychoacoustics/attacks';
import { perceptualEntropy } from '../../psychoacoustics/entropy';
import { MAX_BANDS } from '../../psychoacoustics/layout';
import { findMasking, followMasking, MASKING_BYTES, measureBands } from '../../psychoacoustics/masking';
import { maskMidSide, toMidSide } from '../../psychoacoustics/stereo';
import { LINES } from '../bands';
import { BlockType } from '../block-types';
import { header } from '../header';
import { analyze, PAST_SAMPLES } from './analysis';
import { Block, blockAt, MAX_BLOCKS } from './block';
import { transform } from './mdct';
import { KEPT_SAMPLES, State } from './state';
import { MID_SIDE_BIAS } from './tuning';

/** Attacks are looked for in segments of so many samples. */
const SEGMENT = 64;
const ROOT_HALF: f32 = 0.70710678;

/** The blocks as mid and side, while it is not known whether those are better. */
function trialBlock(index: i32): Block {
  return blockAt(MAX_BLOCKS + index);
}

/**
 * Both channels get one type, which mid/side needs. The newest samples are those of the short windows of the next
 * granule, so this one can still lead over to them.
 */
function chooseType(state: State, granule: i32): BlockType {
  const hasAttack = state.attackIsDue;
  state.attackIsDue = false;
  for (let index = 0; index < header.channels; index++) {
    const channel = state.channel(index);
    const samples = channel.samples.from(KEPT_SAMPLES + granule * LINES);
    if (findAttacks(channel.detector, state.longLayout.settings, samples, LINES / SEGMENT, SEGMENT) !== 0)
      state.attackIsDue = true;
  }
  if (state.lastType === BlockType.Short)
    return hasAttack || state.attackIsDue ? BlockType.Short : BlockType.Stop;
  if (hasAttack) return BlockType.Short;
  return state.attackIsDue ? BlockType.Start : BlockType.Normal;
}

/** Fills the blocks of a granule with their lines and their masking. */
export function hearGranule(state: State, granule: i32): void {
  const type = chooseType(state, granule);
  const layout = state.layoutOf(type);
  for (let index = 0; index < header.channels; index++) {
    const channel = state.channel(index);
    const block = blockAt(granule * header.channels + index);
    block.type = type;
    analyze(channel.samples.from(PAST_SAMPLES + granule * LINES), channel.slots.from(LINES));
    transform(channel.slots, type, block.spectrum);
    copyVectors(channel.slots.from(LINES), LINES, channel.slots);

    if (layout !== state.layoutOf(state.lastType)) channel.thresholds.clear(MAX_BANDS);
    const kept = state.keptLines(type);
    for (let window = 0; window < block.windows; window++) {
      const lines: Floats = block.spectrum.from(window * layout.lines);
      lines.from(kept).clear(layout.lines - kept);
      findMasking(layout, lines, block.masking(window));
      followMasking(layout, block.masking(window), channel.thresholds);
    }
  }
  state.lastType = type;
}

/** The perceptual entropy of `count` blocks from `first` on, where the noise may be 2^`level` times the thresholds. */
export function entropyAt(state: State, first: i32, count: i32, level: f32): f32 {
  const scale = f32x4.extract_lane(exp2Lanes(splat(level)), 0);
  let bits: f32 = 0;
  for (let index = first; index < first + count; index++) {
    const block = blockAt(index);
    for (let window = 0; window < block.windows; window++)
      bits += perceptualEntropy(state.layoutOf(block.type), block.masking(window), scale);
  }
  return bits;
}

function tryMidSide(state: State, index: i32): void {
  const left = blockAt(index);
  const right = blockAt(index + 1);
  const mid = trialBlock(index);
  const side = trialBlock(index + 1);
  const layout = state.layoutOf(left.type);
  mid.type = side.type = left.type;
  toMidSide(left.spectrum, right.spectrum, LINES, ROOT_HALF, mid.spectrum, side.spectrum);
  for (let window = 0; window < left.windows; window++) {
    measureBands(layout, mid.spectrum.from(window * layout.lines), mid.masking(window));
    measureBands(layout, side.spectrum.from(window * layout.lines), side.masking(window));
    maskMidSide(
      layout,
      left.masking(window),
      right.masking(window),
      ROOT_HALF,
      mid.masking(window),
      side.masking(window),
    );
  }
}

/** Turns the `count` blocks of a stereo frame into mid and side if that saves bits at `level`, and returns whether it did. */
export function chooseMidSide(state: State, count: i32, level: f32): bool {
  for (let index = 0; index < count; index += 2) tryMidSide(state, index);
  if (entropyAt(state, MAX_BLOCKS, count, level) >= MID_SIDE_BIAS * entropyAt(state, 0, count, level))
    return false;
  for (let index = 0; index < count; index++) {
    const block = blockAt(index);
    const trial = trialBlock(index);
    block.spectrum.copy(trial.spectrum, LINES);
    memory.copy(
      changetype<usize>(block.masking(0)),
      changetype<usize>(trial.masking(0)),
      block.windows * MASKING_BYTES,
    );
  }
  return true;
}
