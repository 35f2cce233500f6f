export { dither } from '../../dsp/dither';
export { readPcm, writePcm } from '../../dsp/pcm';
export { fitsBits, roundSamples } from '../../flac/encoder/samples';
export { allocate, release } from '../../memory/heap';
export { writePacket } from './packet';
