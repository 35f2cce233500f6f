// Joint stereo in layer III (ISO/IEC 11172-3, 2.4.3.4.9, and ISO/IEC 13818-3, 2.4.3.2).

import { add, mul, splat, sub } from '../../dsp/simd';
import { peakOf, putFirst } from '../../dsp/vector';
import { Bytes, Floats } from '../../memory/views';
import { LINES } from '../bands';
import { header } from '../header';
import { gainOf } from './requantize';
import { IS_LARGEST } from './scalefactors';
import { Block } from './side-info';

/** The bits of the mode extension. */
export const INTENSITY = 1;
const MID_SIDE = 2;

/** The left channel's share at each intensity position of MPEG 1, which is t / (1 + t) with t = tan(15° * position). */
const SHARES = changetype<Floats>(
  memory.data<f32>([0, 0.21132487, 0.3660254, 0.5, 0.6339746, 0.78867513, 1]),
);
const POSITIONS = 7;

function midSide(left: Floats, right: Floats, count: i32): void {
  const gain = splat(0.70710678);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const mid = mul(left.vec(i), gain);
    const side = mul(right.vec(i), gain);
    left.setVec(i, add(mid, side));
    right.setVec(i, sub(mid, side));
  }
  const mid = mul(left.vec(i), gain);
  const side = mul(right.vec(i), gain);
  putFirst(left.from(i), add(mid, side), count - i);
  putFirst(right.from(i), sub(mid, side), count - i);
}

/**
 * Shares the lines of the left channel between the two. Returns false if `position` says that the band is not
 * coded so.
 */
function pan(block: Block, position: i32, left: Floats, right: Floats, count: i32): bool {
  let leftGain: f32 = 1;
  let rightGain: f32 = 1;
  if (header.isLowRate) {
    // ffmpeg and mpg123 lack this rule of the standard, and so differ from its conformance streams and from us.
    if ((position & IS_LARGEST) !== 0) return false;
    const gain = gainOf(-(((position + 1) >> 1) << (block.scalefacCompress & 1)));
    if ((position & 1) !== 0) leftGain = gain;
    else rightGain = gain;
  } else {
    position &= ~IS_LARGEST;
    if (position >= POSITIONS) return false;
    leftGain = SHARES[position];
    rightGain = SHARES[POSITIONS - 1 - position];
  }
  for (let i = 0; i < count; i += 4) {
    const both = left.vec(i);
    putFirst(left.from(i), mul(both, splat(leftGain)), count - i);
    putFirst(right.from(i), mul(both, splat(rightGain)), count - i);
  }
  return true;
}

/** The highest band has no position of its own, and takes that of the band below it in the same window. */
function positionOf(block: Block, band: i32, positions: Bytes, right: Floats): i32 {
  const below = band - (band < block.longBands ? 1 : 3);
  if (2 * band - below < block.bands) return positions[band];
  if (!header.isLowRate) return positions[below];
  // At the low rates it is in the middle if the band below has lines, and so has a scale factor for a position.
  let start = 0;
  for (let i = below; i < band; i++) start -= block.widths[i];
  return peakOf(right.from(start), block.widths[below]) > 0 ? 0 : positions[below];
}

/** Intensity stereo holds above the highest band in which the right channel has lines, in each short window apart. */
function intensity(block: Block, positions: Bytes, left: Floats, right: Floats): void {
  /** A bit for each window in which a band with lines has been met. A long band belongs to all three. */
  let ended = 0;
  left = left.from(LINES);
  right = right.from(LINES);
  for (let band = block.bands - 1; band >= 0; band--) {
    const windows = band < block.longBands ? 7 : 1 << ((band - block.longBands) % 3);
    const width = i32(block.widths[band]);
    left = left.from(-width);
    right = right.from(-width);
    if ((ended & windows) === 0 && peakOf(right, width) > 0) ended |= windows;
    const isAbove = (ended & windows) === 0;
    if (isAbove && pan(block, positionOf(block, band, positions, right), left, right, width)) continue;
    if ((header.extension & MID_SIDE) !== 0) midSide(left, right, width);
  }
}

/** Turns the spectra of a granule into left and right. `positions` are the scale factors of the second block. */
export function undoJointStereo(
  first: Block,
  second: Block,
  positions: Bytes,
  left: Floats,
  right: Floats,
): void {
  const lines = max(first.lines, second.lines);
  first.lines = second.lines = lines;
  if ((header.extension & INTENSITY) !== 0) intensity(second, positions, left, right);
  else midSide(left, right, lines);
}
