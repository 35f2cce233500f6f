// The MDCTs of layer III (ISO/IEC 11172-3, C.1.5.3.3), for four subbands at once, one in each lane.

import { cosTurns } from '../../dsp/math';
import { mul, mulAdd, mulSub, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { reduceAliases } from '../aliases';
import { LINES, SUBBAND_LINES, SUBBANDS } from '../bands';
import { BlockType, longWindow, shortWindow } from '../block-types';
import { storeTransposed } from '../transpose';

/** The lines of one short window, and those that each subband gives to it. */
export const SHORT_LINES = LINES / 3;
const SHORT_SUBBAND_LINES = 6;

/** A vector for each sample of each type's window. They also negate the odd samples of the odd subbands. */
const windows = changetype<Floats>(memory.data(4 * 36 * 16, 16));
/** For each folded sample, its share in each line. */
const longBasis = changetype<Floats>(memory.data(18 * 18 * 4, 16));
const shortBasis = changetype<Floats>(memory.data(6 * 6 * 4, 16));
const folded = changetype<Floats>(memory.data(18 * 16, 16));

function prepareBasis(basis: Floats, lines: i32): void {
  for (let i = 0; i < lines * lines; i++) {
    const row = i / lines;
    const n = 2 * row < lines ? row : row + lines / 2;
    const cosine = cosTurns(f64((2 * n + 1 + lines) * (2 * (i % lines) + 1)) / f64(8 * lines));
    basis[i] = f32((2 * cosine) / lines);
  }
}

export function prepareMdct(): void {
  prepareBasis(longBasis, SUBBAND_LINES);
  prepareBasis(shortBasis, SHORT_SUBBAND_LINES);
  for (let i = 0; i < 4 * 36 * 4; i++) {
    const type = i / (36 * 4);
    const n = (i >> 2) % 36;
    const factor = f32(type === BlockType.Short ? shortWindow(n) : longWindow(type, n));
    windows[i] = (i & n & 1) !== 0 ? -factor : factor;
  }
}

/** Windows twice as many slots as there are `lines`, and folds each half of them onto itself. */
function fold(slots: Floats, window: Floats, lines: i32): void {
  const half = lines >> 1;
  for (let n = 0; n < half; n++) {
    const mirror = lines - 1 - n;
    const early = mul(slots.vec(SUBBANDS * n), window.vec(4 * n));
    const late = mul(slots.vec(SUBBANDS * (lines + n)), window.vec(4 * (lines + n)));
    folded.setVec(4 * n, mulSub(early, slots.vec(SUBBANDS * mirror), window.vec(4 * mirror)));
    folded.setVec(
      4 * (half + n),
      mulAdd(late, slots.vec(SUBBANDS * (lines + mirror)), window.vec(4 * (lines + mirror))),
    );
  }
}

/** Transforms the folded samples to the `lines` of each of four subbands. The last four overlap those before them. */
function project(basis: Floats, lines: i32, spectrum: Floats): void {
  for (let next = 0; next < lines; next += 4) {
    const first = min(next, lines - 4);
    let a = zeros();
    let b = zeros();
    let c = zeros();
    let d = zeros();
    for (let n = 0, row = basis.from(first); n < lines; n++, row = row.from(lines)) {
      const x = folded.vec(4 * n);
      a = mulAdd(a, x, row.splat(0));
      b = mulAdd(b, x, row.splat(1));
      c = mulAdd(c, x, row.splat(2));
      d = mulAdd(d, x, row.splat(3));
    }
    storeTransposed(spectrum.from(first), a, b, c, d, lines);
  }
}

/** Turns the 36 `slots` of two granules into 576 lines. A short block has its three windows one after another. */
export function transform(slots: Floats, type: BlockType, spectrum: Floats): void {
  const window = windows.from(4 * 36 * type);
  for (let first = 0; first < SUBBANDS; first += 4) {
    if (type !== BlockType.Short) {
      fold(slots.from(first), window, SUBBAND_LINES);
      project(longBasis, SUBBAND_LINES, spectrum.from(SUBBAND_LINES * first));
      continue;
    }
    for (let i = 0; i < 3; i++) {
      fold(slots.from(first + SUBBANDS * SHORT_SUBBAND_LINES * (i + 1)), window, SHORT_SUBBAND_LINES);
      project(shortBasis, SHORT_SUBBAND_LINES, spectrum.from(SHORT_LINES * i + SHORT_SUBBAND_LINES * first));
    }
  }
  if (type !== BlockType.Short) reduceAliases(spectrum, SUBBANDS);
}
