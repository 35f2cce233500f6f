import { prepareCrc } from './crc';
import { prepareMd5 } from './md5';

export { readPcm, writePcm } from '../dsp/pcm';
export { allocate, release } from '../memory/heap';
export { decodeFrame } from './frame';
export { finishMd5, startMd5 } from './md5';
export { hashSamples } from './signature';

prepareCrc();
prepareMd5();
