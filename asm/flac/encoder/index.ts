import { prepareCrc } from '../crc';
import { prepareMd5 } from '../md5';

export { dither } from '../../dsp/dither';
export { readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';
export { finishMd5, startMd5 } from '../md5';
export { hashSamples } from '../signature';
export { analyzeStereo, writeChannels, writeStereo } from './frame';
export { fitsBits, roundSamples } from './samples';

prepareCrc();
prepareMd5();
