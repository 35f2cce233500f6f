// The decoder of Apple Lossless.

export { readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';
export { finishPackets, readPacket } from './packet';
