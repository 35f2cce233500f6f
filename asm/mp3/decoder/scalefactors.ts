// The scale factors of layer III (ISO/IEC 11172-3, 2.4.2.7, and ISO/IEC 13818-3, 2.4.3.2). They come in four groups,
// each with one number of bits.

import { reader } from '../../entropy/msb-reader';
import { Bytes } from '../../memory/views';
import { BlockType } from '../block-types';
import { header } from '../header';
import { GROUP_SIZES, MPEG1_BITS } from '../scalefactor-groups';
import { Block, MAX_BANDS, MAX_BLOCKS } from './side-info';

/** Is set in a scale factor that has all its bits set, which at the low rates turns intensity stereo off. */
export const IS_LARGEST = 128;
const EACH_BYTE: u64 = 0x0101010101010101;

const groupBits = changetype<Bytes>(memory.data(4, 4));
const scalefactors = changetype<Bytes>(memory.data(MAX_BLOCKS * MAX_BANDS, 16));

/** A scale factor for each band of the block with this index. */
export function scalefactorsOf(index: i32): Bytes {
  return scalefactors.from(index * MAX_BANDS);
}

/** Takes the bits of the groups as the digits of `value`, of which the last three have the given bases. */
function splitDigits(value: i32, second: i32, third: i32, fourth: i32): void {
  groupBits[0] = u8(value / (second * third * fourth));
  groupBits[1] = u8((value / (third * fourth)) % second);
  groupBits[2] = u8((value / fourth) % third);
  groupBits[3] = u8(value % fourth);
}

/** Sets `groupBits`, and returns the row of `GROUP_SIZES`. */
function chooseCoding(block: Block, hasPositions: bool): i32 {
  const value = block.scalefacCompress;
  if (!header.isLowRate) {
    groupBits[0] = groupBits[1] = MPEG1_BITS[value] >> 4;
    groupBits[2] = groupBits[3] = MPEG1_BITS[value] & 15;
    return 0;
  }
  if (hasPositions) {
    const half = value >> 1;
    if (half < 180) splitDigits(half, 6, 6, 1);
    else if (half < 244) splitDigits(half - 180, 4, 4, 1);
    else splitDigits(half - 244, 3, 1, 1);
    return 4 + i32(half >= 180) + i32(half >= 244);
  }
  block.hasPreemphasis = value >= 500;
  if (value < 400) splitDigits(value, 5, 4, 4);
  else if (value < 500) splitDigits(value - 400, 5, 4, 1);
  else splitDigits(value - 500, 3, 1, 1);
  return 1 + i32(value >= 400) + i32(value >= 500);
}

/** Writes up to seven bytes too many. */
function readGroup(target: Bytes, count: i32, bits: i32): void {
  const mask = (1 << bits) - 1;
  for (let i = 0; i < count; i += 8) {
    const word = reader.peek(reader.position + i * bits) >> 1;
    // Eight fields are split into halves, quarters and eighths, each of which has the lower bytes before the upper.
    const four = u64(4 * bits);
    const two = u64(2 * bits);
    const all = word >> (63 - 2 * four);
    const halves = (all >> four) | ((all & ((u64(1) << four) - 1)) << 32);
    const pairMask = ((u64(1) << two) - 1) * 0x0000000100000001;
    const quarters = ((halves >> two) & pairMask) | ((halves & pairMask) << 16);
    const fieldMask = u64(mask) * 0x0001000100010001;
    const fields = ((quarters >> u64(bits)) & fieldMask) | ((quarters & fieldMask) << 8);
    // Adding 1 to a field that has all its bits set carries into the next bit, which becomes the flag.
    const carries = bits > 0 ? ((fields + EACH_BYTE) >> u64(bits)) & EACH_BYTE : 0;
    store<u64>(target.from(i).address, fields | (carries * IS_LARGEST));
  }
  reader.position += count * bits;
}

/** Reads those of the block with this index. `hasPositions` is for the right channel in intensity stereo. */
export function readScalefactors(block: Block, index: i32, hasPositions: bool): void {
  const kind = block.type !== BlockType.Short ? 0 : block.longBands === 0 ? 1 : 2;
  const sizes = GROUP_SIZES.from(12 * chooseCoding(block, hasPositions) + 4 * kind);
  let target = scalefactorsOf(index);
  for (let group = 0; group < 4; group++) {
    const count = i32(sizes[group]);
    if ((block.sharedGroups & (8 >> group)) === 0) readGroup(target, count, groupBits[group]);
    else store<u64>(target.address, load<u64>(target.from(-header.channels * MAX_BANDS).address));
    target = target.from(count);
  }
  // The highest band has no scale factor, in any of its windows.
  store<u32>(target.address, 0);
}
