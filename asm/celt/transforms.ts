// The MDCT of a frame, in one block or in short ones.

import { foldFrame } from '../dsp/folding';
import { add, mul, reversed, zeros } from '../dsp/simd';
import { copyVectors } from '../dsp/vector';
import { Floats } from '../memory/views';
import { AREA_BYTES, areaAt, channelOf, frame, SHORT_BLOCKS } from './frame';

export const folded = areaAt(memory.data(AREA_BYTES, 16));
const unfolded = channelOf(folded, 1);

/** The format turns by an eighth of a line as if that angle were its own tangent, twice, which adds a little gain. */
function excessOf(size: i32): f32 {
  const angle = f32(0.39269908) / f32(size);
  return angle * angle + 1;
}

function blockShift(): i32 {
  return frame.has(SHORT_BLOCKS) ? 0 : frame.shift;
}

/** `samples` has the frame and the overlap. */
export function forwardMdct(samples: Floats, lines: Floats): void {
  const mode = frame.mode;
  const size = mode.blockSize << blockShift();
  const blocks = frame.size / size;
  for (let block = 0; block < blocks; block++) {
    foldFrame(samples.from(block * size), size, mode.window, mode.overlap >> 1, folded);
    mode.transform(blockShift(), folded, blocks === 1 ? lines : folded, (excessOf(size) * -2) / f32(size));
    if (blocks > 1) for (let k = 0; k < size; k++) lines[k * blocks + block] = folded[k];
  }
}

/** Unfolds `size` numbers of `folded`, and adds them to the overlap at the start of `samples`. */
export function unfold(size: i32, samples: Floats): void {
  const overlap = frame.mode.overlap;
  const window = frame.mode.window;
  const half = overlap >> 1;
  for (let n = 0; n < half; n += 4) unfolded.setVec(n, f32x4.neg(folded.vec(size - half + n)));
  for (let n = 0; n < size; n += 4) unfolded.setVec(half + n, reversed(folded.vec(size - 4 - n)));
  copyVectors(folded, half, unfolded.from(half + size));
  for (let n = 0; n < overlap; n += 4)
    samples.setVec(n, add(samples.vec(n), mul(window.vec(n), unfolded.vec(n))));
  copyVectors(unfolded.from(overlap), size - overlap, samples.from(overlap));
  for (let n = 0; n < overlap; n += 4)
    samples.setVec(size + n, mul(reversed(window.vec(overlap - 4 - n)), unfolded.vec(size + n)));
}

/** Fills `samples` with the frame and the overlap, without what the last frame adds. */
export function inverseMdct(lines: Floats, samples: Floats): void {
  const mode = frame.mode;
  const size = mode.blockSize << blockShift();
  const blocks = frame.size / size;
  for (let n = 0; n < mode.overlap; n += 4) samples.setVec(n, zeros());
  for (let block = 0; block < blocks; block++) {
    if (blocks > 1) for (let k = 0; k < size; k++) folded[k] = lines[k * blocks + block];
    mode.transform(blockShift(), blocks === 1 ? lines : folded, folded, -excessOf(size));
    unfold(size, samples.from(block * size));
  }
}
