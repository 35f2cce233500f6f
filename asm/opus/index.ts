export { clipPcm, readPcm, writePcm } from '../dsp/pcm';
export { allocate, release } from '../memory/heap';
