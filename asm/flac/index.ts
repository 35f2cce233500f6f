import { prepareCrc } from './frame';
import { prepareMd5 } from './md5';

export { allocate, release } from '../memory/heap';
export { decodeFrame, toBytes, toFloats } from './frame';
export { addToMd5, finishMd5, startMd5 } from './md5';

prepareCrc();
prepareMd5();
