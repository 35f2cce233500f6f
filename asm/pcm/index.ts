// The module that converts PCM: its sample format, its channels and its rate.

export { dither } from '../dsp/dither';
export { mixInto } from '../dsp/mix';
export { flipSignBits, readPcm, swapBytes, writePcm } from '../dsp/pcm';
export { filterBankBytes, initFilterBank, resample } from '../dsp/resample/index';
export { peakOf } from '../dsp/vector';
export { allocate, release } from '../memory/heap';
export { alignHigh, alignmentOf } from './alignment';
export { expandBytes } from './companding';
export { decodeImaQuickTime, decodeImaWav } from './ima-adpcm';
export { decodeMsAdpcm } from './ms-adpcm';
