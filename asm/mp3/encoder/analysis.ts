// The polyphase analysis filter bank (ISO/IEC 11172-3, C.1.3). A slot is one sample of each of the 32 subbands.

import { cosTurns } from '../../dsp/math';
import { add, mul, mulAdd, reversed, sub, zeros } from '../../dsp/simd';
import { Floats } from '../../memory/views';
import { SUBBAND_LINES, SUBBANDS } from '../bands';
import { synthesisWindow } from '../window';

const TAPS = 512;
/** A slot is made of 32 new samples, and of so many before them. */
export const PAST_SAMPLES = TAPS - SUBBANDS;

/** The window, from the oldest sample to the newest. */
const taps = changetype<Floats>(memory.data(4 * TAPS, 16));
/** For each of the 32 folded sums, its share in the lower 16 subbands. The upper 16 mirror them. */
const cosines = changetype<Floats>(memory.data(4 * 32 * 16, 16));
/** The 64 sums of every 64th windowed sample, with room for one more before the first. */
const sums = changetype<Floats>(memory.data(4 * 68, 16) + 16);
const folded = changetype<Floats>(memory.data(4 * SUBBANDS * SUBBAND_LINES, 16));

export function prepareAnalysis(): void {
  for (let n = 0; n < TAPS; n++) taps[n] = synthesisWindow(TAPS - 1 - n) / 32;
  for (let i = 0; i < 32 * 16; i++) {
    // Folding counts the first sum twice.
    cosines[i] = i < 16 ? 0.5 : f32(cosTurns(f64((2 * (i & 15) + 1) * (i >> 4)) / 128));
  }
}

function windowed(samples: Floats, window: Floats, first: i32): v128 {
  const low = mulAdd(
    mul(samples.vec(first), window.vec(first)),
    samples.vec(first + 64),
    window.vec(first + 64),
  );
  const high = mul(samples.vec(first + 128), window.vec(first + 128));
  return add(low, mulAdd(high, samples.vec(first + 192), window.vec(first + 192)));
}

/** Windows 512 samples, and folds them to 32 sums by the symmetries of the cosines. */
function fold(samples: Floats, target: Floats): void {
  for (let i = 0; i < 64; i += 4) {
    sums.setVec(
      i,
      add(windowed(samples.from(i), taps.from(i), 0), windowed(samples.from(i), taps.from(i), 256)),
    );
  }
  sums[-1] = -sums[63];
  for (let i = 0; i < 16; i += 4) {
    target.setVec(i, add(reversed(sums.vec(44 - i)), sums.vec(47 + i)));
    target.setVec(16 + i, sub(reversed(sums.vec(28 - i)), sums.vec(i - 1)));
  }
}

/** Sets eight subbands from `first` on, and their mirror images, in which the odd sums have the other sign. */
function modulate(input: Floats, first: i32, slot: Floats): void {
  let evenLow = zeros();
  let evenHigh = zeros();
  let oddLow = zeros();
  let oddHigh = zeros();
  let row = cosines.from(first);
  for (const end = input.from(32); input !== end; input = input.from(2), row = row.from(32)) {
    evenLow = mulAdd(evenLow, input.splat(0), row.vec(0));
    evenHigh = mulAdd(evenHigh, input.splat(0), row.vec(4));
    oddLow = mulAdd(oddLow, input.splat(1), row.vec(16));
    oddHigh = mulAdd(oddHigh, input.splat(1), row.vec(20));
  }
  slot.setVec(first, add(evenLow, oddLow));
  slot.setVec(first + 4, add(evenHigh, oddHigh));
  slot.setVec(28 - first, reversed(sub(evenLow, oddLow)));
  slot.setVec(24 - first, reversed(sub(evenHigh, oddHigh)));
}

/** Turns the 576 samples of a granule, which `PAST_SAMPLES` precede, into 18 `slots`. */
export function analyze(samples: Floats, slots: Floats): void {
  const end = SUBBANDS * SUBBAND_LINES;
  for (let at = 0; at < end; at += SUBBANDS) fold(samples.from(at - PAST_SAMPLES), folded.from(at));
  for (let at = 0; at < end; at += SUBBANDS) {
    modulate(folded.from(at), 0, slots.from(at));
    modulate(folded.from(at), 8, slots.from(at));
  }
}
