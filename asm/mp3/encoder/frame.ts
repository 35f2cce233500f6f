// Codes the blocks of a frame within its bits.

import { header } from '../header';
import { prepareBands } from './band-costs';
import { Block, blockAt } from './block';
import { chooseGains } from './gain-search';
import { entropyAt } from './perception';
import { quantize } from './quantizer';
import { HIGHEST_LEVEL, LOWEST_LEVEL } from './rate-control';
import { chooseRegions } from './regions';
import { State } from './state';

/** The field for a block's size has 12 bits, and a granule must fit in the decoder's buffer of 7680 bits. */
const MAX_BLOCK_BITS = 4095;
const MAX_GRANULE_BITS = 7680;
/** A frame is coded again if its true size calls for a level that differs by more than this, but only so often. */
const LEVEL_TOLERANCE: f32 = 0.35;
const MAX_REFINEMENTS = 2;

function codeBlock(state: State, block: Block, level: f32): i32 {
  const limit = min(MAX_BLOCK_BITS, MAX_GRANULE_BITS / header.channels);
  for (; ; level += 0.25 + f32(block.bits - limit) / 256) {
    block.bits = chooseGains(block, min(level, HIGHEST_LEVEL));
    quantize(block);
    block.bits += chooseRegions(block, state.longLayout);
    if (block.bits <= limit) break;
  }
  return block.bits;
}

/** The level that the rate control wants, if the frame's size is `efficiency` times its perceptual entropy. */
function findLevel(state: State, count: i32, efficiency: f32): f32 {
  let low = LOWEST_LEVEL;
  let high = HIGHEST_LEVEL;
  for (let step = 0; step < 11; step++) {
    const level = (low + high) / 2;
    if (state.control.isTooFine(level, efficiency * entropyAt(state, 0, count, level))) low = level;
    else high = level;
  }
  return high;
}

function prepareBlocks(state: State, count: i32, isMidSide: bool): void {
  for (let index = 0; index < count; index++) {
    const block = blockAt(index);
    const earlier = index >= header.channels ? blockAt(index - header.channels) : null;
    block.earlier = earlier !== null && !earlier.isShort && !block.isShort ? earlier : null;
    prepareBands(
      block,
      state.layoutOf(block.type),
      state.keptLines(block.type),
      isMidSide ? blockAt(index ^ 1) : null,
    );
  }
}

/** Quantizes the `count` blocks, settles the frame's size, and returns the bits of its main data. */
export function codeFrame(state: State, count: i32, isMidSide: bool): i32 {
  const control = state.control;
  prepareBlocks(state, count, isMidSide);
  control.plan(state.queue);
  let level = findLevel(state, count, control.efficiency);
  let bits = 0;
  for (let pass = 0, overflows = 0; ; pass++) {
    bits = 0;
    for (let index = 0; index < count; index++) bits += codeBlock(state, blockAt(index), level);
    // The added bits keep a frame that is close to silence from saying much.
    const efficiency = (f32(bits) + 20) / (entropyAt(state, 0, count, level) + 20);
    if (pass === 0) control.efficiency += 0.5 * (min<f32>(max<f32>(efficiency, 0.5), 2) - control.efficiency);
    const wanted = findLevel(state, count, efficiency);
    if (bits > control.maxBits) {
      level = min(max(wanted, level) + 0.03 * f32(1 << overflows++), HIGHEST_LEVEL);
      continue;
    }
    const tolerance = control.wastes(f32(bits)) ? LEVEL_TOLERANCE / 4 : LEVEL_TOLERANCE;
    if (pass >= MAX_REFINEMENTS || abs(wanted - level) <= tolerance) break;
    level = wanted;
  }
  control.settle(state.queue, level, bits);
  return bits;
}
