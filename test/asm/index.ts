// A module that exposes single kernels and stages, for the tests only.

export { allocate } from '../../asm/memory/heap';
export * from './aac-encoder';
export * from './dsp';
export * from './lc3';
export * from './lc3plus';
export * from './lossless-encoders';
export * from './mp3';
export * from './sbr';
