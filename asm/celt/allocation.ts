// Shares a packet's bits among the bands. Both sides work it out alike, in eighths of a bit.

import { firstLanes, sumIntLanes } from '../dsp/simd';
import { Ints } from '../memory/views';
import { frame } from './frame';
import { BAND_SLOTS } from './layout';
import { QUALITIES } from './tables';

/** For the shape of each band. */
export const shapeEighths = changetype<Ints>(memory.data(4 * BAND_SLOTS, 16));
/** For its level, in each channel. A starved band has fewer than none. */
export const fineBits = changetype<Ints>(memory.data(4 * BAND_SLOTS, 16));
export const wasRoundedUp = changetype<Ints>(memory.data(4 * BAND_SLOTS, 16));

/** The lines of all channels in each band. */
const sizes = changetype<Ints>(memory.data(4 * BAND_SLOTS, 16));
const FINE_OFFSET = 25;

function densities(quality: i32, band: i32): v128 {
  const bytes = v128.load32_zero(frame.mode.allocationOf(quality).from(band).address);
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes));
}

/** Fills `shapeEighths` for a point `eighths` of the way from one quality to the next, and returns their sum. */
function fill(quality: i32, eighths: i32): i32 {
  let sum = i32x4.splat(0);
  for (let band = 0; band < frame.mode.bands; band += 4) {
    const low = i32x4.mul(i32x4.splat(8 - eighths), densities(quality, band));
    const high = i32x4.mul(i32x4.splat(eighths), densities(quality + 1, band));
    const bits = i32x4.shr_s(i32x4.mul(sizes.vec(band), i32x4.add(low, high)), 3);
    shapeEighths.setVec(band, bits);
    sum = i32x4.add(sum, bits);
  }
  return sumIntLanes(sum);
}

/** Takes the level's bits out of the band's. */
function split(band: i32, eighths: i32): void {
  const channels = frame.channels;
  const lines = frame.mode.widthOf(band) << frame.shift;
  const freedom = 8 * (channels * lines + i32(channels === 2 && lines > 2));
  const bias = FINE_OFFSET - frame.mode.logWidths[band] - 8 * frame.shift;
  const surplus = max(eighths - bias * lines * channels - 8 * (channels - 1), 0);
  const most = (channels === 2 ? eighths / 2 : eighths) >> 3;
  let fine = (2 * surplus + freedom) / (2 * freedom);
  wasRoundedUp[band] = i32(fine * freedom >= surplus);
  if (lines === 1) fine = most - 1;
  if (channels * fine > eighths >> 3) fine = most;
  fineBits[band] = min(fine, 7);
  shapeEighths[band] = max(eighths - 8 * channels * fineBits[band], 0);
}

export function allocate(bits: i32): void {
  const first = frame.firstBand;
  const bands = frame.mode.bands;
  const edges = frame.mode.edges;
  for (let band = 0; band < bands; band += 4) {
    const widths = i32x4.shl(
      i32x4.sub(edges.vec(band + 1), edges.vec(band)),
      frame.shift + frame.channels - 1,
    );
    sizes.setVec(band, v128.andnot(v128.and(widths, firstLanes(bands - band)), firstLanes(first - band)));
  }
  let quality = 0;
  for (let above = QUALITIES - 1; above - quality > 1; ) {
    const middle = (quality + above) >> 1;
    if (fill(middle, 0) > 8 * bits) above = middle;
    else quality = middle;
  }
  let eighths = 0;
  for (let step = 4; step > 0; step >>= 1) if (fill(quality, eighths + step) <= 8 * bits) eighths += step;

  const left = 8 * bits - fill(quality, eighths);
  const each = left / (bands - first);
  const favoured = first + left - bands * each;
  for (let band = first; band < bands; band++) split(band, shapeEighths[band] + each + i32(band < favoured));
}
