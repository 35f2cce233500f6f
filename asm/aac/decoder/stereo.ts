// A channel pair, with mid/side stereo, intensity stereo and noise that both channels share (ISO/IEC 14496-3, 4.6.8).
// All three are a small matrix for each band, so one pass over the lines applies them together.

import { mul, mulAdd } from '../../dsp/simd';
import { reader } from '../../entropy/msb-reader';
import { Floats } from '../../memory/views';
import { Book } from '../codebooks';
import { peek, read, readFlag, skip } from './bits';
import { Channel } from './channel';
import { readChannel } from './channel-stream';
import { GROUP_STEP, LineOrder, MAX_FRAME_BANDS } from './line-order';
import { Mode } from './mode';
import { leftSections, rightSections } from './sections';

const enum MidSide {
  None = 0,
  SomeBands = 1,
  AllBands = 2,
}

const INTENSITY_BOOKS = (1 << Book.IntensityOutOfPhase) | (1 << Book.IntensityInPhase);

/** The three gains of each band. The left channel always keeps itself. */
const matrices = changetype<Floats>(memory.data(3 * MAX_FRAME_BANDS * 4, 16));
const RIGHT_TO_LEFT = 0;
const LEFT_TO_RIGHT = MAX_FRAME_BANDS;
const RIGHT_TO_RIGHT = 2 * MAX_FRAME_BANDS;

function setMatrix(band: i32, rightToLeft: f32, leftToRight: f32, rightToRight: f32): void {
  matrices[RIGHT_TO_LEFT + band] = rightToLeft;
  matrices[LEFT_TO_RIGHT + band] = leftToRight;
  matrices[RIGHT_TO_RIGHT + band] = rightToRight;
}

/** Sets each band to mid/side or to left/right. */
function readMask(midSide: MidSide, groups: i32, bandCount: i32): void {
  for (let base = 0; base < GROUP_STEP * groups; base += GROUP_STEP) {
    let bits: u64 = midSide === MidSide.AllBands ? u64.MAX_VALUE : 0;
    if (midSide === MidSide.SomeBands) {
      bits = peek(min(reader.position, reader.end));
      skip(bandCount);
    }
    for (let band = base; band < base + bandCount; band += 4, bits <<= 4) {
      const flags = i32x4(8, 4, 2, 1);
      const isUsed = i32x4.eq(v128.and(i32x4.splat(i32(bits >>> 60)), flags), flags);
      const one = f32x4.splat(1);
      matrices.setVec(RIGHT_TO_LEFT + band, v128.and(isUsed, one));
      matrices.setVec(LEFT_TO_RIGHT + band, v128.and(isUsed, one));
      matrices.setVec(RIGHT_TO_RIGHT + band, v128.or(i32x4.shl(isUsed, 31), one));
    }
  }
}

/** In a band of noise or of intensity stereo, the flag for mid/side has another meaning. */
function setOtherBands(groups: i32, bandCount: i32): void {
  leftSections.listBooks();
  rightSections.listBooks();
  for (let base = 0; base < GROUP_STEP * groups; base += GROUP_STEP) {
    for (let band = base; band < base + bandCount; band++) {
      const left = i32(leftSections.books[band]);
      const right = i32(rightSections.books[band]);
      if (max(left, right) < Book.Noise) continue;
      const isFlagged = matrices[RIGHT_TO_LEFT + band] !== 0;
      const gain = rightSections.gains[band];
      if (right > Book.Noise)
        setMatrix(band, 0, isFlagged === (right === Book.IntensityInPhase) ? -gain : gain, 0);
      else if (isFlagged && left === right) setMatrix(band, 0, gain / leftSections.gains[band], 0);
      else setMatrix(band, 0, 0, 1);
    }
  }
}

function applyMatrices(order: LineOrder, bandCount: i32, left: Floats, right: Floats): void {
  for (let base = 0; base < GROUP_STEP * order.groups; base += GROUP_STEP) {
    const end = order.at(base + bandCount);
    for (let quad = order.at(base); quad.isBefore(end); quad = quad.next) {
      const leftLines = quad.lines(left);
      const rightLines = quad.lines(right);
      const l = leftLines.vec(0);
      const r = rightLines.vec(0);
      const newLeft = mulAdd(l, r, quad.ofBand(matrices.from(RIGHT_TO_LEFT)));
      const fromLeft = mul(l, quad.ofBand(matrices.from(LEFT_TO_RIGHT)));
      rightLines.setVec(0, mulAdd(fromLeft, r, quad.ofBand(matrices.from(RIGHT_TO_RIGHT))));
      leftLines.setVec(0, newLeft);
    }
  }
}

/** Reads a channel_pair_element after its tag. Returns false if it is damaged. */
export function readPair(left: Channel, right: Channel, mode: Mode): bool {
  const sharesWindows = readFlag();
  let midSide = MidSide.None;
  if (sharesWindows) {
    if (!left.readWindows(mode)) return false;
    right.copyWindows(left);
    midSide = read(2);
    if (midSide > MidSide.AllBands) return false;
    readMask(midSide, left.orderIn(mode).groups, left.bandCount);
  }
  if (!readChannel(left, leftSections, mode, sharesWindows)) return false;
  if (!readChannel(right, rightSections, mode, sharesWindows)) return false;

  if (midSide === MidSide.None && (rightSections.bookMask & INTENSITY_BOOKS) === 0) return true;
  const order = right.orderIn(mode);
  if (!sharesWindows) readMask(midSide, order.groups, right.bandCount);
  if ((leftSections.bookMask | rightSections.bookMask) >> Book.Noise !== 0)
    setOtherBands(order.groups, right.bandCount);
  applyMatrices(order, right.bandCount, left.spectrum, right.spectrum);
  return true;
}
