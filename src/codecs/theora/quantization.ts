// The quantisers that the encoder uses unless it is given others.

import type { MatrixRanges, Quantization } from './setup-header.js';
import * as vp3 from './vp3-tables.js';

function constant(matrix: ArrayLike<number>): MatrixRanges {
  return { sizes: [63], matrices: [matrix, matrix] };
}

/** Steps grow only a little with frequency. The steep matrices of JPEG and VP3 blur more than they save. */
function sloped(base: number): MatrixRanges {
  return constant(Array.from({ length: 64 }, (_, i) => Math.round(base * (1 + ((i >> 3) + (i & 7)) / 32))));
}

/** A quality gives about the size that it does with libtheora. Intra blocks are finer, as others are made of them. */
export function ownQuantization(): Quantization {
  const steps = [86];
  while (steps.length < 64) steps.push(0.9525 * steps[steps.length - 1]);
  const scales = (factor: number) => steps.map((step) => Math.round((100 * (factor * step + 0.5)) / 64));
  return {
    loopFilterLimits: steps.map((step) => Math.round(step / 8)),
    acScales: scales(1),
    dcScales: scales(0.8),
    intra: [40, 36, 36].map(sloped),
    inter: [64, 58, 58].map(sloped),
  };
}

export function vp3Quantization(): Quantization {
  return {
    loopFilterLimits: vp3.LOOP_FILTER_LIMITS,
    acScales: vp3.AC_SCALES,
    dcScales: vp3.DC_SCALES,
    intra: [vp3.LUMA_MATRIX, vp3.CHROMA_MATRIX, vp3.CHROMA_MATRIX].map(constant),
    inter: [vp3.INTER_MATRIX, vp3.INTER_MATRIX, vp3.INTER_MATRIX].map(constant),
  };
}
