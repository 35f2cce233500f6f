// From the lines of a granule to its subband samples: reordering, alias reduction and the inverse MDCT
// (ISO/IEC 11172-3, 2.4.3.4.8 and 2.4.3.4.10).

import { choose, firstLanes } from '../../dsp/simd';
import { copyVectors } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import { reduceAliases } from '../aliases';
import { LINES, SUBBAND_LINES, SUBBANDS } from '../bands';
import { BlockType } from '../block-types';
import { GROUP_FLOATS, gatherLines, transformLong, transformShort, transformSilence } from './imdct';
import { Block } from './side-info';

const bandLines = changetype<Floats>(memory.data(200 * 4, 16));
/** What the long transform gives for the first four subbands of a mixed block. */
const mixedSlots = changetype<Floats>(memory.data(LINES * 4, 16));
const mixedOverlap = changetype<Floats>(memory.data(GROUP_FLOATS * 4, 16));

/** A short band comes window by window. This lets the windows take turns, and returns the lines that are in use. */
function interleaveWindows(block: Block, spectrum: Floats): i32 {
  let start = block.longLines;
  for (let band = block.longBands; start < block.lines; band += 3) {
    const width = i32(block.widths[band]);
    copyVectors(spectrum.from(start), 3 * width, bandLines);
    for (let i = 0; i < width; i++, start += 3) {
      spectrum[start] = bandLines[i];
      spectrum[start + 1] = bandLines[width + i];
      spectrum[start + 2] = bandLines[2 * width + i];
    }
  }
  return start;
}

/** Puts the results for the lowest subbands of a mixed block in the place of the others. */
function takeMixed(subbands: i32, overlap: Floats, slots: Floats): void {
  const isLong = firstLanes(subbands);
  for (let i = 0; i < GROUP_FLOATS; i += 4) {
    overlap.setVec(i, choose(isLong, mixedOverlap.vec(i), overlap.vec(i)));
    slots.setVec(8 * i, choose(isLong, mixedSlots.vec(8 * i), slots.vec(8 * i)));
  }
}

/** Gives 18 `slots`, and changes `spectrum`. `overlap` has `GROUP_FLOATS` numbers for each four subbands. */
export function toSubbands(block: Block, spectrum: Floats, overlap: Floats, slots: Floats): void {
  const isShort = block.type === BlockType.Short;
  // Alias reduction spreads a line into the next subband, if it is one of the eight nearest to that.
  const lines = isShort ? interleaveWindows(block, spectrum) : block.lines + 8;
  const subbands = min((lines + SUBBAND_LINES - 1) / SUBBAND_LINES, SUBBANDS);
  reduceAliases(spectrum, isShort ? block.mixedSubbands : subbands);

  for (let first = 0; first < SUBBANDS; first += 4) {
    const tail = overlap.from(SUBBAND_LINES * first);
    const target = slots.from(first);
    if (first >= subbands) {
      transformSilence(tail, target);
      continue;
    }
    gatherLines(spectrum.from(SUBBAND_LINES * first));
    const isMixed = first < block.mixedSubbands;
    if (isMixed) {
      copyVectors(tail, GROUP_FLOATS, mixedOverlap);
      transformLong(BlockType.Normal, mixedOverlap, mixedSlots);
    }
    if (isShort) transformShort(tail, target);
    else transformLong(block.type, tail, target);
    if (isMixed) takeMixed(block.mixedSubbands, tail, target);
  }
}
