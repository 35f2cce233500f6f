import { prepareCrc } from './crc';

export { allocate, release } from '../memory/heap';
export { scanPages, seal } from './scan';

prepareCrc();
