import { Dct4 } from '../../asm/dsp/dct4';
import { Fft } from '../../asm/dsp/fft';
import { exp2Lanes, log2Lanes } from '../../asm/dsp/math';
import { filterBankBytes, initFilterBank, resample as run } from '../../asm/dsp/resample/index';
import { allocate } from '../../asm/memory/heap';
import { Floats } from '../../asm/memory/views';

export { correlate, dot } from '../../asm/dsp/correlation';
export { dither } from '../../asm/dsp/dither';
export { levinson, predictorToReflection } from '../../asm/dsp/lpc';
export { cosTurns, exp2, log2, sinTurns } from '../../asm/dsp/math';
export { mixInto } from '../../asm/dsp/mix';
export { clipPcm, readPcm, roundToShorts, writePcm } from '../../asm/dsp/pcm';
export { indexOfLargest, peakOf, sumOf } from '../../asm/dsp/vector';
export { reverseBytes } from '../../asm/entropy/bits';

/** Returns four real parts, then four imaginary parts, and so on. */
export function fft(size: i32, re: Floats, im: Floats): usize {
  return changetype<usize>(Fft.init(allocate(Fft.bytes(size)), size).forward(re, im));
}

export function dct4(size: i32, input: Floats, output: Floats, scale: f32): void {
  Dct4.init(allocate(Dct4.bytes(size)), size).transform(input, output, scale);
}

export function exp2Each(x: Floats, count: i32): void {
  for (let i = 0; i < count; i += 4) x.setVec(i, exp2Lanes(x.vec(i)));
}

export function log2Each(x: Floats, count: i32): void {
  for (let i = 0; i < count; i += 4) x.setVec(i, log2Lanes(x.vec(i)));
}

/** The first output lies at `input[0]`, and samples before that are read. */
export function resample(step: i32, phases: i32, input: Floats, output: Floats, count: i32): void {
  const table = changetype<Floats>(allocate(filterBankBytes(step, phases)));
  run(table, step, phases, input.from(1 - initFilterBank(table, step, phases) / 2), 0, output, count);
}
