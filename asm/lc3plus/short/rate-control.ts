// The gain of a short frame. So few lines defy an estimate, but are quick to count, so it is found by trying.

import { firstLanes, mulAdd, sumLanes, zeros } from '../../dsp/simd';
import { peakOf } from '../../dsp/vector';
import { Frame } from '../../lc3/frame';
import { gainOf, lowestGainIndex } from '../../lc3/gain';
import { magnitudes } from '../../lc3/lines';
import { Mode } from '../../lc3/mode';
import { quantization } from '../../lc3/quantizer';
import { Floats } from '../../memory/views';

/** The mean squared error of a line that is not zero, in squared steps, after 0 to 3 residual bits. */
const ERRORS = changetype<Floats>(memory.data<f32>([0.099, 0.0247, 0.0075, 0.0025, 0.0025]));
const STRIDE = 3;

function quantizeAt(mode: Mode, frame: Frame, spectrum: Floats, index: i32): f32 {
  const inverseGain = f32(1 / gainOf(mode, frame.bytes, index));
  quantization.run(mode, frame.bytes, spectrum, inverseGain);
  return inverseGain;
}

function finestIndex(mode: Mode, frame: Frame, spectrum: Floats, budget: i32): i32 {
  let low = lowestGainIndex(mode, frame.bytes, peakOf(spectrum, mode.lines));
  let high = 255;
  while (low < high) {
    const middle = (low + high) >> 1;
    quantizeAt(mode, frame, spectrum, middle);
    if (quantization.bits <= budget) high = middle;
    else low = middle + 1;
  }
  return high;
}

/** The error to expect at a gain, once the bits that it leaves have refined the lines. */
function errorAt(mode: Mode, frame: Frame, spectrum: Floats, index: i32, budget: i32): f32 {
  const inverseGain = quantizeAt(mode, frame, spectrum, index);
  let lost = zeros();
  let coded = 0;
  for (let i = 0; i < mode.lines; i += 4) {
    const isCoded = v128.and(i32x4.ne(magnitudes.vec(i), zeros()), firstLanes(mode.lines - i));
    const x = v128.andnot(spectrum.vec(i), isCoded);
    lost = mulAdd(lost, x, x);
    coded += popcnt(i32x4.bitmask(isCoded));
  }
  const spare = budget - quantization.bits;
  if (spare < 0) return Infinity;
  const passes = min(spare / max(coded, 1), 3);
  const ahead = min(spare - passes * coded, coded);
  return (
    sumLanes(lost) +
    (f32(coded - ahead) * ERRORS[passes] + f32(ahead) * ERRORS[passes + 1]) / (inverseGain * inverseGain)
  );
}

/** Large lines take more bits than they gain from a finer step, so a coarser one may be better. Returns its inverse. */
export function quantizeByTrial(mode: Mode, spectrum: Floats, budget: i32, frame: Frame): f32 {
  const finest = finestIndex(mode, frame, spectrum, budget);
  let least: f32 = Infinity;
  frame.gainIndex = finest;
  for (let index = finest; index <= min(finest + 8 * STRIDE, 255); index += STRIDE) {
    const error = errorAt(mode, frame, spectrum, index, budget);
    if (error > least * 1.3) break;
    if (error >= least) continue;
    least = error;
    frame.gainIndex = index;
  }
  const inverseGain = quantizeAt(mode, frame, spectrum, frame.gainIndex);
  frame.lsbMode = quantization.fit(budget);
  frame.lines = 2 * quantization.pairs;
  return inverseGain;
}
