// The module that converts PCM: its sample format, its channels and its rate.

import { FilterBank } from '../dsp/resample';
import { Floats } from '../memory/views';

export { dither } from '../dsp/dither';
export { mixInto } from '../dsp/mix';
export { readPcm, swapBytes, writePcm } from '../dsp/pcm';
export { allocate, release } from '../memory/heap';
export { alignHigh, alignmentOf } from './alignment';
export { expandBytes } from './companding';
export { extrapolate } from './extrapolate';
export { decodeImaQuickTime, decodeImaWav } from './ima-adpcm';

export function filterBankBytes(step: i32, phases: i32): usize {
  return FilterBank.bytes(step, phases);
}

/** Returns the number of taps. */
export function initFilterBank(address: usize, step: i32, phases: i32): i32 {
  return FilterBank.init(address, step, phases).taps;
}

export function resample(bank: FilterBank, input: Floats, phase: i32, output: Floats, count: i32): void {
  bank.run(input, phase, output, count);
}
