// The time-domain half of an MDCT whose window is flat but for an overlap at each end.

import { Floats } from '../memory/views';
import { mul, mulAdd, mulSub, reversed } from './simd';

/**
 * Folds `size` samples and the overlap into `size`, backwards, as the transform takes them. `window` has the rising
 * edge, and `half` is half its length.
 */
export function foldFrame(samples: Floats, size: i32, window: Floats, half: i32, folded: Floats): void {
  const start = samples.from(half);
  const end = start.from(size);
  for (let n = half; n < size - half; n += 4) folded.setVec(n, reversed(end.vec(-4 - n)));
  let n = 0;
  for (; n + 4 <= half; n += 4) {
    const inner = window.vec(half + n);
    const outer = reversed(window.vec(half - 4 - n));
    folded.setVec(n, mulAdd(mul(inner, reversed(end.vec(-4 - n))), outer, end.vec(n)));
    folded.setVec(
      size - 4 - n,
      reversed(mulSub(mul(inner, start.vec(n)), outer, reversed(start.vec(-4 - n)))),
    );
  }
  for (; n < half; n++) {
    folded[n] = window[half + n] * end[-1 - n] + window[half - 1 - n] * end[n];
    folded[size - 1 - n] = window[half + n] * start[n] - window[half - 1 - n] * start[-1 - n];
  }
}
